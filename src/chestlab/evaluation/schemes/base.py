"""What a scheme is."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from chestlab.errors import InputError, require_whole
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.design import Design
from chestlab.screener.folds import Split


@dataclass(frozen=True, kw_only=True)
class Scheme(ABC):
    """A way to split a cohort's cases for training and testing.

    Parameters
    ----------
    repeats
        Evaluate with so many seeds, which the metrics pool, to show how much they vary.
    """

    repeats: int = 1

    def __post_init__(self) -> None:
        require_whole("evaluation", 1, repeats=self.repeats)

    @abstractmethod
    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        """For one seed."""

    def design(self, cohort: Cohort, seed: int) -> Design:
        return self._design(cohort, seed)

    def _design(self, cohort: Cohort, seed: int, **settings: Any) -> Design:
        """The saved model learns from the cases that some split trains on, so never from a fixed test set."""
        splits = [split for repeat in range(self.repeats) for split in self.splits(cohort, seed + repeat)]
        train = np.unique(np.concatenate([split.train for split in splits]))
        return Design(cohort, splits, train, repeats=self.repeats, **settings)


@dataclass(frozen=True, kw_only=True)
class OwnScheme(Scheme):
    """A user's object with ``splits(cohort, seed)``, or a scikit-learn splitter, grouping by subject."""

    splitter: Any

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        if hasattr(self.splitter, "splits"):
            pairs = self.splitter.splits(cohort, seed)
        else:
            pairs = self.splitter.split(cohort.targets, cohort.labels, cohort.subjects)
        if not (splits := [Split(*(self._positions(side, cohort) for side in pair)) for pair in pairs]):
            raise InputError(f"{type(self.splitter).__name__} gave no split. Return a list of (train, test).")
        return splits

    def _positions(self, side: Iterable[int], cohort: Cohort) -> np.ndarray:
        try:
            return np.unique(np.arange(len(cohort.cases))[list(side)])
        except (IndexError, TypeError) as error:
            raise InputError(
                f"A split of {type(self.splitter).__name__} is not positions among the {len(cohort.cases)} "
                "cases. Return a list of (train, test), each an array of them."
            ) from error


def as_scheme(evaluation: object) -> Scheme:
    if isinstance(evaluation, Scheme):
        return evaluation
    if isinstance(evaluation, type | str) or not (
        hasattr(evaluation, "splits") or hasattr(evaluation, "split")
    ):
        raise InputError(
            f"The evaluation, {evaluation!r}, is not a scheme. Give one such as "
            "chestlab.evaluation.GroupedKFold(), or an object with splits(cohort, seed)."
        )
    return OwnScheme(splitter=evaluation)


def require_trainable(cohort: Cohort, splits: Sequence[Split], names: Sequence[str]) -> None:
    """Calibration needs two training subjects of each of two classes. Of more, a rare one may have one."""
    least = 1 if len(cohort.task.questions[0].classes) > 2 else 2
    for name, split in zip(names, splits, strict=True):
        counts = cohort.subjects_by_class(split.train)
        if counts[rarest := min(counts, key=counts.__getitem__)] < least:
            raise InputError(
                f"{name} has {counts[rarest]} subject(s) of the class '{rarest}', and it takes {least}. Add "
                "subjects, or merge the class with another in dataset.classes."
            )


def sklearn_groups(groups: Any, meaning: str) -> np.ndarray:
    if groups is None:
        raise InputError(f"This splitter needs groups=, with each row's {meaning}.")
    return np.asarray(groups)
