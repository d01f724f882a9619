"""What to ask of a listing: whose the recordings are, which classes to tell apart, and what to match on."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from chestlab.datasets.base import Recording
from chestlab.datasets.labelling import plain_answer
from chestlab.datasets.layout import some
from chestlab.datasets.sheets.advice.vocabulary import MOST_NAMED_CLASSES, is_condition, is_no_diagnosis
from chestlab.datasets.subject_pattern import SubjectPattern
from chestlab.errors import InputError
from chestlab.tasks import UNKNOWN

FOLDS = 5  # by default, and each needs a subject of every class
_MOST_RECORDINGS = 40  # of one person: a part of a name that more share is a study's or a device's
_MOST_LEVELS = 12
# A person's folder; the start of a name, up to a sign or to the end of its first number; two parts of it.
_SUBJECT_PATTERNS = (
    *("{subject}/*", "{subject}_*", "{subject}-*", "{subject} *"),
    *(r"^[^_ -]+", r"^\D*\d+", r"^[^_ -]+[_ -][^_ -]+"),
)


class Guess(NamedTuple):
    value: Any
    reason: str


def subject_guess(recordings: Sequence[Recording], folder_of: Callable[[Path], Path]) -> dict[str, Guess]:
    """The first pattern that groups the files of a class as people would. Paths start at ``folder_of``."""
    for text in _SUBJECT_PATTERNS:
        pattern = SubjectPattern(text)
        try:
            people = [pattern.parts(own.path, folder_of(own.path))["subject"] for own in recordings]
        except InputError:  # some name is not of this form
            continue
        visits = len(set(zip(people, (own.label for own in recordings), strict=True)))
        labels = len({own.label for own in recordings})
        if max(labels, len(people) / _MOST_RECORDINGS) < visits < len(people):
            return {
                "subject_pattern": Guess(text, f"it finds {len(set(people)):,} people in the files' names")
            }
    return {}


def class_guesses(recordings: Sequence[Recording]) -> dict[str, Guess]:
    counts = subjects_by_label(recordings)
    known = [label for label in counts if plain_answer(label) != UNKNOWN and not is_no_diagnosis(label)]
    common = [label for label in known if counts[label] >= FOLDS]
    labels = common if len(common) > 1 else known
    if not 1 < len(labels) <= MOST_NAMED_CLASSES:
        raise InputError(
            f"The labels that were found ({some(list(counts))}) are not two or more classes. Name the column "
            "of diagnoses with --set dataset.columns.label=NAME."
        )
    healthy = next((label for label in labels if plain_answer(label) == 0), None)
    ill = [label for label in labels if plain_answer(label) == 1]
    first = healthy or next(label for label in labels if label not in ill[:1])
    why = "by the words" if healthy or (ill and len(labels) == 2) else "the commonest is taken for healthy"
    if left_out := [f"{label} ({counts[label]})" for label in counts if label not in labels]:
        why += f"; left out as unclear or rare: {some(left_out)}"
    others = [label for label in labels if label != first]
    if len(others) > 1:
        return {"classes": Guess([first, *others], f"the healthy one is first, {why}")}
    return {"positive": Guess(others[0], "the class to screen for"), "negative": Guess(first, why)}


def confounder_guess(recordings: Sequence[Recording]) -> dict[str, Guess]:
    """Where or with what a case was recorded, as long as some cases of two classes agree on it."""
    chosen: list[str] = []
    apart: list[str] = []
    for column in filter(is_condition, case_columns(recordings)):
        mixed = any(len(labels) > 1 for labels in labels_by(recordings, [*chosen, column]).values())
        (chosen if mixed or not recordings[0].label else apart).append(column)
    reasons = ["recording conditions, which a model could hear in place of the disease"] * bool(chosen)
    reasons += [f"'{column}' gives the label away, so no figure can tell the two apart" for column in apart]
    return {"confounders": Guess(chosen, "; ".join(reasons))} if reasons else {}


def subjects_by_label(recordings: Sequence[Recording]) -> dict[str, int]:
    """The commonest comes first."""
    subjects = defaultdict(set)
    for recording in recordings:
        subjects[recording.label].add(recording.subject)
    return {
        label: len(subjects[label]) for label in sorted(subjects, key=lambda own: (-len(subjects[own]), own))
    }


def case_columns(recordings: Sequence[Recording]) -> list[str]:
    """The metadata with a few values, and one for each case. So a site on the chest is not among them."""
    cases = len({recording.case for recording in recordings})
    return [
        column
        for column in recordings[0].metadata
        if 1
        < len({recording.metadata.get(column) for recording in recordings})
        <= min(_MOST_LEVELS, cases / 2)
        and len({(recording.case, recording.metadata.get(column)) for recording in recordings}) == cases
    ]


def labels_by(recordings: Sequence[Recording], columns: Sequence[str]) -> dict[tuple[str, ...], set[str]]:
    labels = defaultdict(set)
    for recording in recordings:
        labels[tuple(recording.metadata.get(column, "") for column in columns)].add(recording.label)
    return labels
