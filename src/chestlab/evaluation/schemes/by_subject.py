"""Random splits of the subjects. Both also serve as scikit-learn's ``cv=``, with subjects as ``groups``."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from chestlab.errors import InputError, require_positive, require_whole
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.design import Design
from chestlab.evaluation.schemes.base import Scheme, sklearn_groups
from chestlab.screener.folds import Split, subject_folds, subject_holdout


@dataclass(frozen=True, kw_only=True)
class GroupedKFold(Scheme):
    """Stratified folds by subject: every case is tested once.

    Examples
    --------
    >>> folds = GroupedKFold(folds=2).split(range(6), [0, 0, 0, 1, 1, 1], groups=list("aabccd"))
    >>> [test.tolist() for _, test in folds]
    [[2, 5], [0, 1, 3, 4]]
    """

    folds: int = 5

    def __post_init__(self) -> None:
        super().__post_init__()
        require_whole("evaluation", 2, folds=self.folds)

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        rarest, most = rarest_class(cohort)
        if most < self.folds:
            fewer = f"Set evaluation.folds={most}, or add" if most >= 3 else "It takes at least 3: add"
            raise InputError(
                f"The class '{rarest}' has {most} subject(s), fewer than the {self.folds} folds. {fewer} "
                "subjects, or merge the class with another or leave it out."
            )
        return subject_folds(
            cohort.labels, cohort.subjects, folds=self.folds, seed=seed, strata=cohort.strata
        )

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Split]:
        subjects = sklearn_groups(groups, "subject")
        if len(set(subjects)) < self.folds:
            raise InputError(f"There are {len(set(subjects))} groups, fewer than the {self.folds} folds.")
        for seed in range(self.repeats):
            yield from subject_folds(_codes(y, subjects), subjects, folds=self.folds, seed=seed)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        return self.folds * self.repeats


@dataclass(frozen=True, kw_only=True)
class RepeatedHoldout(Scheme):
    """Independent stratified splits by subject. A case is tested in several, or in none."""

    test_fraction: float = 0.3
    repeats: int = 30

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive("evaluation", test_fraction=self.test_fraction)

    def design(self, cohort: Cohort, seed: int) -> Design:
        return Design(cohort, self.splits(cohort, seed), np.arange(len(cohort.cases)))

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        rarest, most = rarest_class(cohort)
        if most * self.test_fraction < 1 or most * (1 - self.test_fraction) < 2:
            raise InputError(
                f"The class '{rarest}' has {most} subject(s): too few to test on {self.test_fraction:.0%} "
                "and train on the rest. Change evaluation.test_fraction, or add subjects."
            )
        return self._holdouts(cohort.labels, cohort.subjects, seed, cohort.strata)

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Split]:
        subjects = sklearn_groups(groups, "subject")
        yield from self._holdouts(_codes(y, subjects), subjects, 0, None)

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        return self.repeats

    def _holdouts(
        self, labels: np.ndarray, subjects: np.ndarray, seed: int, strata: np.ndarray | None
    ) -> list[Split]:
        seeds = np.random.default_rng(seed).integers(2**32, size=self.repeats)
        return [
            subject_holdout(labels, subjects, fraction=self.test_fraction, seed=s, strata=strata)
            for s in seeds
        ]


@dataclass(frozen=True, kw_only=True)
class FoldsThatFit(GroupedKFold):
    """For folds that the user did not ask for: as many as the rarest class allows, and at least two."""

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        folds = int(np.clip(min(filter(None, cohort.subjects_by_class().values())), 2, self.folds))
        return subject_folds(cohort.labels, cohort.subjects, folds=folds, seed=seed, strata=cohort.strata)


def lenient(scheme: object) -> object:
    """For a model that is not trained here, the usual folds need not hold every class."""
    return FoldsThatFit(folds=scheme.folds) if type(scheme) is GroupedKFold else scheme


def rarest_class(cohort: Cohort) -> tuple[str, int]:
    """Its name, and its number of subjects."""
    return min(cohort.subjects_by_class().items(), key=lambda item: item[1])


def _codes(y: Any, subjects: np.ndarray) -> np.ndarray:
    labels = np.zeros(len(subjects), int) if y is None else np.asarray(y)
    return np.unique(labels, return_inverse=True)[1].reshape(labels.shape)
