"""A benchmark's own split, and what to say of a challenge's score that was measured any other way."""

from dataclasses import dataclass

from chestlab.errors import InputError, require_whole
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.design import Design
from chestlab.evaluation.schemes.by_column import GivenSplit
from chestlab.evaluation.schemes.by_subject import GroupedKFold, rarest_class
from chestlab.metrics.challenges import CHALLENGES
from chestlab.notes import CAVEAT, Note
from chestlab.screener.folds import Split, subject_folds
from chestlab.tables import column_key

NOT_COMPARABLE = "not_comparable"


@dataclass(frozen=True, kw_only=True)
class Official(GivenSplit):
    """The dataset's own test set where that is on disk, and otherwise ``folds`` by subject.

    A subject on both sides loses their training rows, so that the test set stays whole and new. The folds
    keep a class that has too few subjects to be tested in each, since a benchmark's classes are given.
    """

    overlap: str = "drop"
    folds: int = 5

    def __post_init__(self) -> None:
        super().__post_init__()
        require_whole("evaluation", 2, folds=self.folds)

    def design(self, cohort: Cohort, seed: int) -> Design:
        if self._has_test_set(cohort):
            return super().design(cohort, seed)
        note = f"No test set is marked on disk, so the figures are from {self.folds} folds by subject."
        return self._design(cohort, seed, notes=[Note(CAVEAT, note)])

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        if any(case.held_out for case in cohort.cases):
            return super().splits(cohort, seed)
        if len(cohort.task.questions[0].classes) == 2:
            return GroupedKFold(folds=self.folds).splits(cohort, seed)
        if (rarest := rarest_class(cohort))[1] < 2:
            raise InputError(
                f"The class '{rarest[0]}' has {rarest[1]} subject(s), and it takes 2. Add subjects, or merge "
                "the class with another or leave it out of dataset.classes."
            )
        return subject_folds(
            cohort.labels, cohort.subjects, folds=self.folds, seed=seed, strata=cohort.strata
        )

    def _has_test_set(self, cohort: Cohort) -> bool:
        columns = [name for name in cohort.values if column_key(name) == column_key(self.column)]
        cells = {cell for name in columns for joined in cohort.values[name] for cell in joined.split("+")}
        return "test" in map(self._part, cells - {""})


def comparability_notes(design: Design) -> list[Note]:
    """A challenge's score stands beside published ones only if it is from that challenge's test set."""
    cohort = design.cohort
    if (challenge := cohort.task.challenge) is None:
        return []
    if "split" in cohort.values and set(cohort.values["split"].iloc[design.tested]) == {"test"}:
        return []
    message = (
        f"The challenge_score is not from the official test set of {CHALLENGES[challenge].title}, so it is "
        "not comparable with published figures."
    )
    return [Note(NOT_COMPARABLE, message)]
