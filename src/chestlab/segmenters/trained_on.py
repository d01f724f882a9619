"""The sounds that a file of weights was trained on, kept in a JSON file beside it."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple, Protocol, runtime_checkable

from chestlab.errors import InputError
from chestlab.files import atomic, file_digest

FORMAT_VERSION = 1


class Sound(NamedTuple):
    digest: str
    seconds: float


@runtime_checkable
class KnowsItsSounds(Protocol):
    def training_sounds(self) -> Mapping[str, Sound]:
        """What each recording of ``held_out()`` held, by its stem. Empty if that was not kept."""
        ...


def write_sounds(weights: Path, sounds: Mapping[str, Sound]) -> None:
    rows = {stem: [sound.digest, round(sound.seconds, 2)] for stem, sound in sorted(sounds.items())}
    stored = {"format_version": FORMAT_VERSION, "weights": file_digest(weights), "sounds": rows}
    with atomic(_beside(weights)) as draft:
        draft.write_text(json.dumps(stored) + "\n", encoding="utf-8")


def read_sounds(weights: Path) -> dict[str, Sound]:
    """Empty for weights without the file, such as those that an earlier release rebuilt."""
    path = _beside(weights)
    if not path.exists():
        return {}
    cure = "Restore it, or delete it to know the training recordings by their file names alone."
    try:
        stored = json.loads(path.read_bytes())
        if stored["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path} has format {stored['format_version']}. Upgrade chestlab to read it.")
        if stored["weights"] != file_digest(weights):
            raise InputError(f"{path} was written for other weights than {weights.name}. {cure}")
        return {stem: Sound(*row) for stem, row in stored["sounds"].items()}
    except InputError:
        raise
    except (OSError, AttributeError, KeyError, TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged ({error}). {cure}") from error


def _beside(weights: Path) -> Path:
    return weights.with_suffix(".sounds.json")
