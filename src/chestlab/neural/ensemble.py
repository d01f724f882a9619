"""Frame classifiers from the folds of one cross-validation, kept in one file and used together."""

import json
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

import numpy as np
from safetensors import SafetensorError, safe_open
from safetensors.numpy import save
from scipy.special import log_softmax

from chestlab.errors import InputError
from chestlab.files import atomic
from chestlab.neural.frames import Weights, frame_logits
from chestlab.neural.members import flattened

FORMAT_VERSION = 1
WEIGHTS_VERSIONS = (1, 2)
SHIPPED = Path(__file__).parent / "weights"


@dataclass(frozen=True)
class Ensemble:
    """Each member was trained on every fold but its own, so the file can still be scored honestly.

    Parameters
    ----------
    net
        The segmenter that it serves.
    held_out
        For each member, the names of the recordings that only the other members were trained on.
    origin
        How it was made.
    """

    net: str
    members: Sequence[Weights]
    held_out: Sequence[Sequence[str]]
    origin: Mapping[str, Any]

    def log_probabilities(self, frames: np.ndarray, member: int | None = None) -> np.ndarray:
        """``(frames, states)``, from the mean logits of all members, or from one."""
        members = self.members if member is None else [self.members[member]]
        return log_softmax(sum(frame_logits(weights, frames) for weights in members) / len(members), axis=1)

    def save(self, path: Path) -> None:
        """Half precision halves the file, and is finer than the bfloat16 in which the members trained."""
        arrays = {
            name: np.ascontiguousarray(array, np.float16 if array.dtype.kind == "f" else None)
            for name, array in flattened(self.members).items()
        }
        stamp = {"format_version": FORMAT_VERSION, "net": self.net, "origin": self.origin}
        with atomic(path) as draft:
            draft.write_bytes(save(arrays, {"chestlab": json.dumps(stamp | {"held_out": self.held_out})}))


def shipped_weights(net: str, version: int) -> Path:
    return SHIPPED / (f"{net}.safetensors" if version == 1 else f"{net}-{version}.safetensors")


def load_ensemble(path: Path, net: str) -> Ensemble:
    """Read a file that `Ensemble.save` wrote for ``net``. It is read again only if it changes."""
    cure = f"Install chestlab again, or rebuild {net} as its card says: {SHIPPED / net}.md."
    try:
        ensemble = _read(path.resolve(), path.stat().st_mtime_ns)
    except InputError:
        raise
    except (OSError, SafetensorError, KeyError, TypeError, ValueError, IndexError) as error:
        raise InputError(f"The weights file {path} is missing or damaged ({error}). {cure}") from error
    if ensemble.net != net:
        raise InputError(f"{path} holds the weights of {ensemble.net}. Name a file made for {net}.")
    return ensemble


@lru_cache(maxsize=4)
def _read(path: Path, modified: int) -> Ensemble:
    with safe_open(path, "numpy") as file:
        stamp = json.loads(file.metadata()["chestlab"])
        if stamp["format_version"] > FORMAT_VERSION:
            raise InputError(f"{path} has format {stamp['format_version']}. Upgrade chestlab to read it.")
        members: list[dict[str, np.ndarray]] = [{} for _ in stamp["held_out"]]
        for key in file.offset_keys():
            number, _, name = key.partition("/")
            array = file.get_tensor(key)
            members[int(number)][name] = array.astype(np.float32) if array.dtype.kind == "f" else array
    return Ensemble(stamp["net"], members, stamp["held_out"], stamp["origin"])
