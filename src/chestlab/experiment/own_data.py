"""`chestlab init --from`: a workspace with a config for the user's own data, and what to do with it."""

import re
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from chestlab.datasets.sheets.advice.draft import Draft, draft_of
from chestlab.datasets.sheets.advice.question import subjects_by_label
from chestlab.errors import InputError
from chestlab.experiment.config import compose
from chestlab.experiment.initialise import initialise
from chestlab.experiment.own_config import GUESS, config_text, option_name
from chestlab.experiment.suggestions import suggestions


def initialise_from(
    folder: Path, source: Path, name: str | None, overrides: Sequence[str]
) -> tuple[list[str], list[str]]:
    """Returns what to say, and the lines to run next. Nothing is written unless the data can be read."""
    name, draft = option_name(source, name), draft_of(source, _settings(overrides))
    if not draft.recordings:
        raise InputError(f"No recording of {source} has one of the classes that were set. Change the --set.")
    config, text = Path("conf/dataset", f"{name}.yaml"), config_text(draft, name, folder)
    if (folder / config).exists() and (folder / config).read_bytes() != text.encode():
        raise InputError(f"{folder / config} is there already. Edit it, delete it, or give --name another.")
    guesses = [
        f"  {re.sub('^ +', 'columns.', line)}" for line in text.splitlines() if f" # {GUESS}: " in line
    ]
    said = [
        _summary(draft),
        *(f"Note: {note}" for note in draft.notes),
        *initialise(folder, {config: text}),
        f"\nWrote {folder / config}.{' Check its guesses:' * bool(guesses)}",
        *guesses,
    ]
    return said, [line for purpose, command in suggestions(draft, name) for line in (f"# {purpose}", command)]


def _settings(overrides: Sequence[str]) -> dict[str, Any]:
    """What the overrides of a dataset set, as its arguments."""
    if foreign := [override for override in overrides if not override.startswith("dataset.")]:
        raise InputError(f"--set {foreign[0]} is not a dataset's setting, such as dataset.positive=ill.")
    if not overrides:
        return {}
    keys = {override.partition("=")[0].split(".")[1] for override in overrides}
    if reserved := keys & {"path", "name"}:
        raise InputError(f"dataset.{reserved.pop()} is not set with --set. Use --from and --name.")
    return {
        key: value
        for key, value in compose(["dataset=manifest", *overrides])["dataset"].items()
        if key in keys
    }


def _summary(draft: Draft) -> str:
    recordings, dataset = draft.recordings, draft.dataset
    classes = [f"{count:,} {label}" for label, count in subjects_by_label(recordings).items() if label]
    missing = sum(not recording.path.is_file() for recording in recordings)
    return (
        f"{dataset.path}: {len(recordings):,} recordings of {len({own.subject for own in recordings}):,} "
        "subjects"
        + f" ({', '.join(classes)})" * bool(classes)
        + f"; {missing:,} are not on disk" * bool(missing)
        + "."
    )
