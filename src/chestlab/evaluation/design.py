"""What a scheme makes of a cohort, and the one check through which every design passes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from chestlab.errors import InputError
from chestlab.evaluation.cases import recordings_of
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.strata import matched_sets
from chestlab.files import digest
from chestlab.notes import Note, counted, examples
from chestlab.screener.folds import Split

LEAK = "leaky"  # the kind of note that marks a design whose figures are inflated


@dataclass(frozen=True)
class Design:
    """
    Parameters
    ----------
    cohort
        As the scheme arranged it: with a test corpus added, say.
    splits
        Those of each of ``repeats`` seeds in turn.
    train
        The cases that the saved model may learn from.
    sealed
        Only the winner of a sweep may be scored on its test cases.
    groups
        The name of each split's test cases, if they are a site or the like.
    people
        Who each case is, where equal subject ids need not be one person.
    procedure
        In place of `cross_validate`, for a design that does not fit and test case by case.
    """

    cohort: Cohort
    splits: Sequence[Split]
    train: np.ndarray
    notes: Sequence[Note] = ()
    repeats: int = 1
    sealed: bool = False
    groups: Sequence[str] = ()
    people: np.ndarray | None = None
    procedure: Callable[..., Any] | None = None

    def __post_init__(self) -> None:
        people = self.identities
        for number, (train, test) in enumerate(self.splits):
            if not len(train) or not len(test):
                raise InputError(f"Split {number} of the evaluation has an empty side. Give both some cases.")
            shared = sorted(set(people[train]) & set(people[test]))
            if shared and all(note.kind != LEAK for note in self.notes):
                raise InputError(
                    f"Split {number} of the evaluation has {counted(len(shared), 'subject')} on both sides: "
                    f"{examples(shared, 10)}. Split by cohort.subjects, in which people who share a "
                    "recording count as one."
                )

    @property
    def identities(self) -> np.ndarray:
        return self.cohort.subjects if self.people is None else self.people

    @cached_property
    def tested(self) -> np.ndarray:
        return np.unique(np.concatenate([split.test for split in self.splits]))

    @cached_property
    def strata(self) -> np.ndarray:
        """For the matched AUROC, so only the tested cases are matched."""
        cohort, tested = self.cohort, self.tested
        strata = cohort.strata.astype(object)
        strata[tested] = matched_sets(
            cohort.strata[tested], cohort.values.iloc[tested], cohort.confounders, cohort.subjects[tested]
        )
        return strata

    @property
    def cross_validates(self) -> bool:
        """Whether a case that is tested in one split is trained on in another."""
        return any(np.isin(split.train, self.tested).any() for split in self.splits)

    @cached_property
    def digest(self) -> str:
        """The training sides count too, unless each is simply every other case."""
        tests, count = [split.test.tolist() for split in self.splits], len(self.cohort.cases)
        if all(len(split.train) + len(split.test) == count for split in self.splits):
            return digest(tests)
        return digest(tests, [split.train.tolist() for split in self.splits])

    @cached_property
    def test_digest(self) -> str:
        """Names the tested audio, whatever is asked of it."""
        cases = [self.cohort.cases[case] for case in self.tested]
        return digest(sorted(heard.properties.digest for heard in recordings_of(cases)))
