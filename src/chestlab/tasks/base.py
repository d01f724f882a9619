"""What a task is."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Any, ClassVar, NamedTuple

import numpy as np

from chestlab.metrics.statistic import Statistic, mean_of

if TYPE_CHECKING:  # slow to import, and scoring needs neither
    import pandas as pd

    from chestlab.metrics.contrast import Contrast

UNKNOWN = -1  # a case's target where nobody recorded the answer
NO_SCORE = "no_score"  # the status of a case that is missing from someone else's scores
_HEAR_NOTHING = ("shortcut_", "covariates_")  # so they score every case


class Question(NamedTuple):
    """One choice among classes, for which a screener has one model. The first class is the healthy one."""

    name: str
    classes: tuple[str, ...]


class Answers(NamedTuple):
    """To one question: ``(cases, classes)`` probabilities, and the class decided on, or NaN for none."""

    probabilities: np.ndarray
    decisions: np.ndarray


@dataclass(frozen=True)
class Task(ABC):
    """Says what questions there are, how their answers are written down, and how they are measured.

    Fitting, splitting and reporting go through these methods, and never ask which task it is.
    """

    names: tuple[str, ...]
    challenge: str | None = field(default=None, compare=False)  # which poses this task, and scores it

    kind: ClassVar[str]

    @property
    @abstractmethod
    def questions(self) -> list[Question]: ...

    @property
    @abstractmethod
    def goal(self) -> str:
        """Completes "The task is to"."""

    @abstractmethod
    def label_columns(self, targets: np.ndarray) -> dict[str, Any]:
        """The columns of predictions.csv for ``(cases, questions)`` targets; ``label`` is one."""

    @abstractmethod
    def score_columns(self, probabilities: Sequence[np.ndarray]) -> dict[str, Any]:
        """``score`` is one: the chance that anything is wrong."""

    @abstractmethod
    def decision_columns(self, decisions: Sequence[np.ndarray]) -> dict[str, Any]:
        """``predicted`` is one."""

    @abstractmethod
    def one_against_rest(self, rows: pd.DataFrame) -> dict[str, tuple[pd.Series, str, pd.Series]]:
        """For each class that is measured: the truth (1, 0 or NaN), its score's column and the decisions."""

    @abstractmethod
    def answer(self, answers: Sequence[Answers], row: int) -> dict[str, Any]:
        """One case's ``score``, ``label``, ``label_name`` and ``scores``, as `predict` gives them."""

    @abstractmethod
    def confusion(self, rows: pd.DataFrame) -> pd.DataFrame:
        """Counts, with a row for each true class and a column for each decision."""

    def class_counts(self, cases: pd.DataFrame) -> str:
        """Such as "20 normal, 5 wheeze", from the columns of `label_columns`."""
        return ", ".join(f"{(cases.label == k).sum()} {name}" for k, name in enumerate(self.names))

    def label_name(self, label: int) -> str:
        """Of a value in the column ``label`` or ``predicted``."""
        return self.names[label]

    def metric_name(self, metric: str, subject: str) -> str:
        """Of a figure about one class or question."""
        return f"{metric}/{subject}" if subject else metric

    def contrasts(
        self, rows: pd.DataFrame, *, source: str = "", within: np.ndarray | None = None
    ) -> dict[str, Contrast]:
        """``source`` is the prefix of other scores, such as ``shortcut_``. Only rows ``within`` count."""
        from chestlab.metrics.contrast import Contrast

        counted = np.ones(len(rows), bool) if within is None else within
        status = np.full(len(rows), "ok") if source in _HEAR_NOTHING else rows.status.to_numpy()
        subjects, strata = rows.subject.factorize()[0], rows.stratum.factorize()[0]
        contrasts = {}
        for name, (truth, column, decisions) in self.one_against_rest(rows).items():
            labels, scores = truth.to_numpy(float), rows[source + column].to_numpy(float)
            # A segmenter never sees a label, but whoever left a score out may have: it counts as the worst.
            worst = np.where(labels == 1, min(0, scores.min()) - 1e-9, max(1, scores.max()) + 1e-9)
            contrasts[name] = Contrast(
                counted & (labels == 1),
                counted & (labels == 0),
                np.where(status == NO_SCORE, worst, scores),
                (status == "ok") | (status == NO_SCORE),
                decisions.to_numpy(float),
                subjects,
                strata,
            )
        return contrasts

    def statistics(
        self, rows: pd.DataFrame, *, beta: float = 2.0, source: str = "", within: np.ndarray | None = None
    ) -> dict[str, Statistic]:
        """Each metric as the mean over the classes, and then as ``metric/class``."""
        contrasts = self.contrasts(rows, source=source, within=within)
        by_class = {name: contrast.statistics(beta) for name, contrast in contrasts.items()}
        metrics = next(iter(by_class.values()))
        means = {metric: mean_of([own[metric] for own in by_class.values()]) for metric in metrics}
        return means | {
            self.metric_name(metric, name): own[metric]
            for name, own in by_class.items()
            for metric in metrics
        }


def count_decisions(
    truth: pd.Series, decisions: pd.Series, rows: Sequence[str], columns: Sequence[str]
) -> pd.DataFrame:
    """A confusion matrix, with a last column for the cases that got no decision."""
    import pandas as pd

    decided = decisions.fillna(len(columns)).to_numpy(int)
    counts = [np.bincount(decided[truth == label], minlength=len(columns) + 1) for label in range(len(rows))]
    return pd.DataFrame(counts, list(rows), [*columns, "no score"])
