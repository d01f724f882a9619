"""A first config for a user's own data, with the reason for each guess, for them to check."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from chestlab.components import flatten
from chestlab.datasets.base import Recording
from chestlab.datasets.folders import Folders
from chestlab.datasets.labelling import labelling_of
from chestlab.datasets.manifest import Manifest
from chestlab.datasets.sheets.advice.question import Guess, class_guesses, confounder_guess, subject_guess
from chestlab.datasets.sheets.advice.sources import reader_of
from chestlab.datasets.sheets.listing import base_folder
from chestlab.datasets.sheets.settings import ROLES
from chestlab.notes import NO_SUBJECT_IDS, Note

# Why `proposal.for_file` changes a setting.
_REASONS = {
    "root": "the recordings were found from here",
    "header": "the first row looks like data",
    "files": "these cells are in the files' names",
    "join": "it shares ids with the sheet, and has the diagnoses",
    "unlabelled": "some rows have no label",
    "findings": "these columns say yes or no",
    "columns.path": "its cells name audio files",
    "columns.label": "by its name, or else as it has the fewest values",
    "columns.subject": "it looks like a person's id",
    "columns.case": "someone's label differs between visits",
    "columns.alias": "it holds the ids of other rows",
}


@dataclass(frozen=True)
class Draft:
    """``recordings`` are those that would be trained on. ``reasons`` is by key, such as ``columns.label``."""

    dataset: Manifest | Folders
    recordings: Sequence[Recording]
    notes: Sequence[str]
    reasons: Mapping[str, str]


def draft_of(source: Path, settings: Mapping[str, Any]) -> Draft:
    """For a sheet or a folder. What ``settings`` gives is not guessed. No audio is decoded."""
    dataset = reader_of(source, settings)
    given = flatten(vars(type(dataset)(**settings)) | {"columns": ROLES | settings.get("columns", {})})
    found = flatten(vars(dataset))
    reasons = {key: why for key, why in _REASONS.items() if key in found and found[key] != given[key]}

    def take(guesses: Mapping[str, Guess]) -> None:
        nonlocal dataset
        dataset = replace(dataset, **{key: guess.value for key, guess in guesses.items()})
        reasons.update({key: guess.reason for key, guess in guesses.items()})

    listing = dataset.read()
    if any(Note.of(note).kind == NO_SUBJECT_IDS for note in listing.notes) and _has_own_files(
        listing.recordings
    ):
        take(subject_guess(listing.recordings, lambda file: _pattern_start(dataset, file)))
        listing = dataset.read()
    asked = dataset.positive, dataset.negative, dataset.classes, dataset.findings
    if dataset.unit == "case" and all(setting is None for setting in asked):
        take(class_guesses(listing.recordings))
    labelling = labelling_of(dataset, listing.recordings)
    kept = [own for own in listing.recordings if dataset.unit == "event" or labelling.label(own) is not None]
    if kept and not dataset.confounders:
        take(confounder_guess(kept))
    return Draft(dataset, kept, listing.notes, reasons)


def _has_own_files(recordings: Sequence[Recording]) -> bool:
    """Where a row or a case has several files, the sheet knows better than their names."""
    return len({recording.case for recording in recordings}) == len(recordings)


def _pattern_start(dataset: Manifest | Folders, file: Path) -> Path:
    """The folder from which the dataset would try a subject pattern on the file."""
    path = Path(str(dataset.path)).resolve()
    return (
        path / file.relative_to(path).parts[0]
        if isinstance(dataset, Folders)
        else base_folder(dataset, path.parent)
    )
