"""What ``evaluation.overlap`` does about a subject who is on both sides of a split that was given."""

from collections.abc import Sequence

import numpy as np

from chestlab.errors import InputError
from chestlab.evaluation.design import LEAK
from chestlab.notes import CAVEAT, Note, counted, examples
from chestlab.screener.folds import Split

OVERLAPS = ("refuse", "drop", "allow")
DISTINCT = "distinct"  # between two corpora: equal ids are different people
SHARED_IDS = "shared_subject_ids"


def overlap_notes(shared: Sequence[str], overlap: str | None, *, dropped: str = "training") -> list[Note]:
    """Stop, or say what was done about these subjects. None is a user who has not said what ids mean."""
    who = f"{counted(len(shared), 'subject')} ({examples(sorted(shared), 10)})"
    if overlap == "refuse" and shared:
        raise InputError(
            f"Both the training and the test data hold {who}, which would inflate the figures. Correct the "
            f"split, or set evaluation.overlap=drop to leave out their {dropped} rows, or "
            "evaluation.overlap=allow to keep them in a run that is marked as leaky."
        )
    notes = {
        "drop": Note(CAVEAT, f"The {dropped} rows of {who} were left out, as they are on both sides."),
        "allow": Note(LEAK, f"Both sides hold {who}. The figures are inflated, and are never registered."),
        DISTINCT: Note(CAVEAT, f"The ids of {who} occur on both sides, and are said to be different people."),
        None: Note(
            SHARED_IDS,
            f"The ids of {who} occur in both the training and the test data. If they are the same people, "
            "the figures are inflated: set evaluation.overlap=drop. If not, set "
            "evaluation.overlap=distinct.",
        ),
    }
    return [notes[overlap]] if shared else []


def on_both_sides(subjects: np.ndarray, splits: Sequence[Split]) -> list[str]:
    return sorted({name for train, test in splits for name in set(subjects[train]) & set(subjects[test])})


def without_tested_subjects(subjects: np.ndarray, split: Split) -> Split:
    return Split(split.train[~np.isin(subjects[split.train], subjects[split.test])], split.test)
