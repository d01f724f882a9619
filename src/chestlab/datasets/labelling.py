"""The task that a dataset's settings ask for, and each recording's label in it."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from chestlab.audio import Event
from chestlab.datasets.base import Dataset, Labels, Recording
from chestlab.errors import InputError, nearest, suggest
from chestlab.tables import column_key
from chestlab.tasks import UNKNOWN, Classes, Findings, Task, TwoClasses

Label = int | tuple[int, ...]
"""A class's position; or, for each finding, 1, 0 or `UNKNOWN`."""

_PLAINLY_POSITIVE = {"1", "true", "yes", "positive", "pos", "present", "abnormal"}
_PLAINLY_NEGATIVE = {"0", "false", "no", "negative", "neg", "absent", "normal", "healthy", "control"}
_ANSWERS = {
    **dict.fromkeys([*_PLAINLY_POSITIVE, "y", "t", "1.0", "+"], 1),
    **dict.fromkeys([*_PLAINLY_NEGATIVE, "n", "f", "0.0"], 0),
    **dict.fromkeys(["", "na", "n/a", "nan", "unknown", "?"], UNKNOWN),
}


@dataclass(frozen=True)
class Labelling:
    """``groups`` holds the labels of each class, and ``columns`` the metadata's name for each finding."""

    task: Task
    groups: Sequence[Sequence[str]] = ()
    columns: Mapping[str, str] = field(default_factory=dict)

    def label(self, recording: Recording, event: Event | None = None) -> Label | None:
        """None if it belongs to no class, or none of its findings is known."""
        if self.columns:
            answers = tuple(_answer(recording, *finding) for finding in self.columns.items())
            return answers if set(answers) != {UNKNOWN} else None
        return self.class_of((event or recording).label)

    def class_of(self, label: str) -> int | None:
        return next((k for k, labels in enumerate(self.groups) if _plain(label) in map(_plain, labels)), None)


def labelling_of(dataset: Dataset, recordings: Sequence[Recording]) -> Labelling:
    """Apply ``dataset.findings``, ``dataset.classes``, or else ``dataset.positive`` and ``negative``."""
    if dataset.findings:
        return _findings(dataset, recordings)
    if dataset.unit == "event":
        labels = {event.label for recording in recordings for event in recording.annotations or ()}
    else:
        labels = {recording.label for recording in recordings}
    spelling = {_plain(label): label for label in sorted(labels, reverse=True) if _plain(label)}
    return _classes(dataset, spelling) if dataset.classes else _two_classes(dataset, spelling)


def plain_answer(label: str) -> int | None:
    """1 or 0 for a word that plainly means ill or well, `UNKNOWN` if it means neither, and else None."""
    return _ANSWERS.get(_plain(label))


def _two_classes(dataset: Dataset, spelling: dict[str, str]) -> Labelling:
    positive = _named("positive", dataset.positive, spelling)
    negative = _named("negative", dataset.negative, spelling)
    if both := positive & negative:
        raise InputError(f"'{both.pop()}' is in both dataset.positive and dataset.negative. Remove one.")
    if dataset.positive is None:
        positive = set(spelling) - negative if negative else _evident_positive(spelling)
    if dataset.negative is None:
        negative = set(spelling) - positive
    groups = [sorted(spelling[label] for label in labels) for labels in (negative, positive)]
    return Labelling(TwoClasses(tuple(" or ".join(labels) for labels in groups)), groups)


def _classes(dataset: Dataset, spelling: dict[str, str]) -> Labelling:
    items = dataset.classes if isinstance(dataset.classes, list | tuple) else [dataset.classes]
    named = [
        pair for item in items for pair in (item.items() if isinstance(item, Mapping) else [(item, item)])
    ]
    names = tuple(str(name) for name, _ in named)
    if len(set(map(_plain, names))) < max(2, len(names)):
        raise InputError("dataset.classes needs two or more different classes, such as [normal,wheeze].")
    # A test set may lack a class. Only a near miss of a label that no class takes is a typing error.
    asked = [[_plain(label) for label in _listed(labels)] for _, labels in named]
    flat = [label for labels in asked for label in labels]
    if twice := [label for label in flat if flat.count(label) > 1]:
        raise InputError(f"'{twice[0]}' is in two of dataset.classes. Remove one.")
    for label in (label for label in flat if label not in spelling):
        if not spelling.keys() & set(flat) or nearest(label, spelling.keys() - set(flat)):
            advice = suggest(label, spelling)
            raise InputError(f"dataset.classes has '{label}', which is no recording's label. {advice}")
    return Labelling(Classes(names), asked)


def _findings(dataset: Dataset, recordings: Sequence[Recording]) -> Labelling:
    if dataset.unit == "event":
        raise InputError("dataset.findings are columns about a case. For events, use dataset.classes.")
    known = {column_key(name): name for recording in recordings for name in recording.metadata}
    names = tuple(map(str, dataset.findings or ()))
    for name in names:
        if column_key(name) not in known:
            advice = suggest(name, known) if known else "Add a yes-or-no column for each finding."
            raise InputError(f"dataset.findings names '{name}', which is not a column. {advice}")
    if len(set(map(column_key, names))) < len(names):
        raise InputError("dataset.findings names a column twice. Remove one.")
    return Labelling(Findings(names), columns={name: known[column_key(name)] for name in names})


def _answer(recording: Recording, finding: str, column: str) -> int:
    cell = recording.metadata.get(column, "")
    if _plain(cell) not in _ANSWERS:
        raise InputError(
            f"The finding '{finding}' of {recording.path.name} is '{cell}'. Write yes or no (or 1 or 0), and "
            "leave the cell empty if it is unknown."
        )
    return _ANSWERS[_plain(cell)]


def _plain(label: object) -> str:
    return str(label).strip().casefold()


def _listed(setting: Any) -> Iterable[object]:
    return [setting] if isinstance(setting, str | int | float) else setting or ()


def _named(key: str, setting: Labels, spelling: dict[str, str]) -> set[str]:
    given = [_plain(label) for label in _listed(setting)]
    found = set(given) & spelling.keys()
    # A subset of a corpus may lack some of a class's labels, but a near miss is a typing error.
    for label in given:
        if label not in found and len(spelling) > 1 and (not found or nearest(label, spelling)):
            advice = suggest(label, spelling)
            raise InputError(f"dataset.{key} is '{label}', which is no recording's label. {advice}")
    return found


def _evident_positive(spelling: dict[str, str]) -> set[str]:
    if len(spelling) <= 2:
        for positive in (spelling.keys() & _PLAINLY_POSITIVE, spelling.keys() - _PLAINLY_NEGATIVE):
            if len(positive) == 1:
                return positive
        if len(spelling) < 2:
            return set()
    listed = ", ".join(sorted(spelling.values())[:20])
    raise InputError(
        f"The data has {len(spelling)} labels ({listed}). Say which is positive with dataset.positive=LABEL; "
        "the rest are negative, unless dataset.negative names some. To tell them all apart, list them in "
        "dataset.classes, the healthy one first."
    )
