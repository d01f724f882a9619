"""Splits that a column of the data gives. As scikit-learn's ``cv=``, both take that column as ``groups``."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from chestlab.errors import InputError, require_choice
from chestlab.evaluation.cases import Case
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.columns import column_named, name_among
from chestlab.evaluation.design import Design
from chestlab.evaluation.schemes.base import Scheme, require_trainable, sklearn_groups
from chestlab.evaluation.schemes.overlap import (
    OVERLAPS,
    on_both_sides,
    overlap_notes,
    without_tested_subjects,
)
from chestlab.screener.folds import Split
from chestlab.tables import column_key

_KEY = "evaluation.column"
_TRAIN = ("train", "training", "tr", "validation", "validate", "valid", "val", "dev", "devel", "development")
_TEST = ("test", "testing", "te", "eval", "evaluation", "holdout", "hold_out", "heldout", "held_out")


@dataclass(frozen=True, kw_only=True)
class ByColumn(Scheme):
    """A design whose splits a column of the data gives.

    Parameters
    ----------
    overlap
        For a subject on both sides of a split: ``refuse``; ``drop`` their training rows; or ``allow``, which
        makes the design leaky.
    """

    column: str
    overlap: str = "refuse"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("evaluation.overlap", self.overlap, OVERLAPS)

    def _parted(self, cohort: Cohort, part_of: Callable[[str], str]) -> list[tuple[Case, str]]:
        """Each case with its part. A visit whose recordings lie in several parts becomes a case in each."""
        column, parted = name_among(list(cohort.values), self.column, _KEY), []
        for case, value in zip(cohort.cases, cohort.values[column], strict=True):
            by_part = defaultdict(list)
            for heard in case.recordings:
                if not (cell := heard.recording.metadata.get(column, value)):
                    raise InputError(
                        f"The column '{column}' is empty for {heard.recording.path.name}. Fill it in."
                    )
                by_part[part_of(cell)].append(heard)
            for part, own in by_part.items():
                name = case.name if len(by_part) == 1 else f"{case.name}/{part}"
                parted.append((replace(case, name=name, recordings=tuple(own)), part))
        return parted


@dataclass(frozen=True, kw_only=True)
class GivenSplit(ByColumn):
    """``column`` says ``train`` or ``test``; validation rows train. A sweep tests only its winner."""

    column: str = "split"

    def design(self, cohort: Cohort, seed: int) -> Design:
        parted = self._parted(cohort, self._part)
        cohort = cohort.with_cases(replace(case, held_out=part == "test") for case, part in parted)
        if len(parts := {part for _, part in parted}) < 2:
            raise InputError(
                f"The column '{self.column}' marks every case as {parts.pop()}. Mark both parts."
            )
        shared = on_both_sides(cohort.subjects, held_out_split(cohort))
        notes = overlap_notes(shared, self.overlap)
        if self.overlap == "drop":
            leaving = np.isin(cohort.subjects, shared) & ~np.array([case.held_out for case in cohort.cases])
            cohort = cohort.without(leaving, "in_test_set", "this subject is in the test part")
        require_trainable(cohort, held_out_split(cohort), ["The training part"])
        return self._design(cohort, seed, notes=notes, sealed=True)

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        return held_out_split(cohort)

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Split]:
        tested = np.array([self._part(cell) == "test" for cell in sklearn_groups(groups, "part")])
        yield Split(np.flatnonzero(~tested), np.flatnonzero(tested))

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        return 1

    def _part(self, cell: str) -> str:
        word = column_key(cell).removesuffix("set").removesuffix("data").rstrip("_")
        if word not in _TRAIN + _TEST:
            raise InputError(
                f"The column '{self.column}' holds '{cell}', which names no part. Write train, validation or "
                "test. To test on each of its values in turn, use evaluation=leave_group_out."
            )
        return "test" if word in _TEST else "train"


@dataclass(frozen=True, kw_only=True)
class LeaveGroupOut(ByColumn):
    """Each value of ``column``, such as a site or a device, is the test in turn. It is also a confounder."""

    column: str = "site"

    def design(self, cohort: Cohort, seed: int) -> Design:
        if column_key(self.column) not in map(column_key, cohort.confounders):
            cohort = replace(cohort, confounders=[*cohort.confounders, self.column])
        cohort = cohort.with_cases(case for case, _ in self._parted(cohort, str))
        groups = self._groups(cohort)
        if len(names := _in_order(groups)) < 2:
            raise InputError(
                f"The column '{self.column}' has one value, '{names[0]}'. Name one with several."
            )
        notes = overlap_notes(
            on_both_sides(cohort.subjects, list(self.split(None, groups=groups))), self.overlap
        )
        require_trainable(cohort, self.splits(cohort, seed), [f"The data without '{name}'" for name in names])
        design = self._design(cohort, seed, notes=notes, groups=names * self.repeats)
        return replace(design, train=np.arange(len(cohort.cases)))

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        splits = self.split(None, groups=self._groups(cohort))
        return [without_tested_subjects(cohort.subjects, s) if self.overlap == "drop" else s for s in splits]

    def split(self, X: Any, y: Any = None, groups: Any = None) -> Iterator[Split]:
        values = sklearn_groups(groups, self.column)
        for name in _in_order(values):
            yield Split(np.flatnonzero(values != name), np.flatnonzero(values == name))

    def get_n_splits(self, X: Any = None, y: Any = None, groups: Any = None) -> int:
        return len(set(sklearn_groups(groups, self.column)))

    def _groups(self, cohort: Cohort) -> np.ndarray:
        return column_named(cohort.values, self.column, _KEY).to_numpy()


def held_out_split(cohort: Cohort) -> list[Split]:
    held_out = np.array([case.held_out for case in cohort.cases])
    return [Split(np.flatnonzero(~held_out), np.flatnonzero(held_out))]


def _in_order(groups: np.ndarray) -> list[Any]:
    """Site 2 comes before site 10."""
    return sorted(set(groups), key=lambda name: (len(str(name)) * str(name).isdigit(), str(name)))
