"""Training on one dataset and testing on another."""

from dataclasses import dataclass, replace

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from chestlab.datasets.base import Dataset
from chestlab.errors import InputError, require_choice
from chestlab.evaluation.cohort import Cohort, assemble
from chestlab.evaluation.design import Design
from chestlab.evaluation.duplicates import similar_pairs
from chestlab.evaluation.schemes.base import Scheme, require_trainable
from chestlab.evaluation.schemes.by_column import held_out_split
from chestlab.evaluation.schemes.overlap import DISTINCT, OVERLAPS, overlap_notes
from chestlab.evaluation.transfer import asking
from chestlab.notes import CAVEAT, Note
from chestlab.screener.folds import Split
from chestlab.tables import column_key


@dataclass(frozen=True, kw_only=True)
class CrossCorpus(Scheme):
    """Train on the whole dataset, and test on another, less its subjects whose audio was trained on.

    Parameters
    ----------
    overlap
        What a subject id in both means. For one person: ``refuse``, ``drop`` their training rows, or
        ``allow`` the leak. For different people: ``distinct``. With None, the verdict warns of any.
    sealed
        A sweep ranks its runs inside the training corpus, and scores only the winner on ``test``.
    """

    test: Dataset
    overlap: str | None = None
    sealed: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.test, Dataset):
            raise InputError(
                "evaluation.test must be a dataset. Choose one with dataset@evaluation.test=NAME."
            )
        if self.overlap is not None:
            require_choice("evaluation.overlap", self.overlap, (*OVERLAPS, DISTINCT))

    def design(self, cohort: Cohort, seed: int) -> Design:
        asked = asking(self.test, cohort.task, unit=cohort.dataset.unit, key="evaluation.test")
        test = assemble(asked, cohort.cache)
        test = test.without(
            _heard_before(cohort, test), "in_training_corpus", "this subject's audio was trained on"
        )
        if sum(map(bool, test.subjects_by_class().values())) < len(test.task.questions) + 1:
            raise InputError(
                f"The test corpus {self.test.name} needs cases of both classes whose audio is not in the "
                "training corpus. Choose another with dataset@evaluation.test=NAME."
            )
        shared = sorted(_ids(cohort).keys() & _ids(test).keys())
        notes = [*overlap_notes(shared, self.overlap), *self._confounder_notes(cohort, test)]
        if self.overlap == "drop":
            leaving = np.isin(cohort.subjects, [_ids(cohort)[name] for name in shared])
            cohort = cohort.without(leaving, "in_test_set", "this subject is in the test corpus")
        joined = replace(
            cohort,
            cases=[*cohort.cases, *(replace(case, held_out=True) for case in test.cases)],
            excluded=[*cohort.excluded, *test.excluded],
            notes=list(
                dict.fromkeys([*cohort.notes, Note(CAVEAT, f"Tested on {self.test.name}."), *test.notes])
            ),
            confounders=test.confounders,
        )
        require_trainable(joined, held_out_split(joined), ["The training corpus"])
        people = np.array([f"{case.held_out} {case.subject}" for case in joined.cases])
        return self._design(joined, seed, notes=notes, sealed=self.sealed, people=people)

    def splits(self, cohort: Cohort, seed: int) -> list[Split]:
        return held_out_split(cohort)

    def _confounder_notes(self, training: Cohort, test: Cohort) -> list[Note]:
        kept = set(map(column_key, test.confounders))
        dropped = [name for name in training.confounders if column_key(name) not in kept]
        message = (
            f"The test corpus is not matched on {' and '.join(dropped)}, as the training corpus would be. "
            "If it has such columns, set "
            f"'evaluation.test.confounders=[{','.join([*test.confounders, *dropped])}]'."
        )
        return [Note("confounders_dropped", message)] if dropped else []


def _ids(cohort: Cohort) -> dict[str, str]:
    """Each subject id as the dataset gives it, less its letter case, with its subject in the cohort."""
    return {
        heard.recording.subject.casefold(): case.subject for case in cohort.cases for heard in case.recordings
    }


def _heard_before(training: Cohort, test: Cohort) -> np.ndarray:
    """The test cases whose subject has audio that is also in the training corpus."""
    heard = [
        ((cohort is test, case.subject), probed.properties)
        for cohort in (training, test)
        for case in cohort.cases
        for probed in case.recordings
    ]
    linked = DisjointSet(person for person, _ in heard)
    for first, second in similar_pairs([properties for _, properties in heard]):
        linked.merge(heard[first][0], heard[second][0])
    return np.array([not min(linked.subset((True, subject)))[0] for subject in test.subjects], bool)
