"""The ways to split a cohort into training and test cases."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from chestlab.datasets.base import Dataset
from chestlab.errors import InputError, require_positive, require_whole
from chestlab.evaluation.cohort import Cohort
from chestlab.screener.folds import Split, rarest_class_subjects, subject_folds, subject_holdout


class Scheme(Protocol):
    def splits(self, cohort: Cohort, seed: int) -> list[Split]: ...


@dataclass(frozen=True, kw_only=True)
class GroupedKFold:
    """Stratified folds by subject: every case is tested once."""

    folds: int = 5

    def __post_init__(self) -> None:
        require_whole("evaluation", 2, folds=self.folds)

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        if (most := rarest_class_subjects(cohort.labels, cohort.subjects)) < self.folds:
            fewer = f"Set evaluation.folds={most}, or add" if most >= 3 else "It takes at least 3: add"
            raise InputError(
                f"The rarer class has {most} subject(s), fewer than the {self.folds} folds. {fewer} subjects."
            )
        return subject_folds(
            cohort.labels, cohort.subjects, folds=self.folds, seed=seed, strata=cohort.strata
        )


@dataclass(frozen=True, kw_only=True)
class RepeatedHoldout:
    """Independent stratified splits by subject. A case is tested in several, or in none."""

    test_fraction: float = 0.3
    repeats: int = 30

    def __post_init__(self) -> None:
        require_positive("evaluation", test_fraction=self.test_fraction)
        require_whole("evaluation", 1, repeats=self.repeats)

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        most = rarest_class_subjects(cohort.labels, cohort.subjects)
        if most * self.test_fraction < 1 or most * (1 - self.test_fraction) < 2:
            raise InputError(
                f"The rarer class has {most} subject(s): too few to test on {self.test_fraction:.0%} and "
                "train on the rest. Change evaluation.test_fraction, or add subjects."
            )
        seeds = np.random.default_rng(seed).integers(2**32, size=self.repeats)
        return [
            subject_holdout(
                cohort.labels, cohort.subjects, fraction=self.test_fraction, seed=s, strata=cohort.strata
            )
            for s in seeds
        ]


@dataclass(frozen=True, kw_only=True)
class CrossCorpus:
    """Train on the whole dataset, and test on another."""

    test: Dataset

    def __post_init__(self) -> None:
        if not isinstance(self.test, Dataset):
            raise InputError(
                "evaluation.test must be a dataset. Choose one with dataset@evaluation.test=NAME."
            )

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        held_out = np.array([case.held_out for case in cohort.cases])
        if len(set(cohort.labels[held_out])) < 2:
            raise InputError(
                f"The test corpus {self.test.name} needs cases of both classes whose audio is not in the "
                "training corpus. Choose another with dataset@evaluation.test=NAME."
            )
        return [Split(np.flatnonzero(~held_out), np.flatnonzero(held_out))]


@dataclass(frozen=True, kw_only=True)
class Leaky(GroupedKFold):
    """Balance first, then split segments at random, as many papers do. Its figures are inflated.

    The splits by subject serve only its shortcut baseline.
    """

    folds: int = 10
