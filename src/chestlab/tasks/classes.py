"""One class of several."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from chestlab.metrics.challenges import CHALLENGES, Decided
from chestlab.metrics.statistic import Statistic, share
from chestlab.tasks.base import Answers, Question, Task, count_decisions

if TYPE_CHECKING:
    import pandas as pd


class Classes(Task):
    """``names`` are the classes, the healthy one first."""

    kind = "classes"

    @property
    def questions(self) -> list[Question]:
        return [Question("", self.names)]

    @property
    def goal(self) -> str:
        return f"tell {', '.join(self.names[:-1])} and {self.names[-1]} apart"

    def label_columns(self, targets: np.ndarray) -> dict[str, Any]:
        return {"label": targets[:, 0], "label_name": np.array(self.names)[targets[:, 0]]}

    def score_columns(self, probabilities: Sequence[np.ndarray]) -> dict[str, Any]:
        by_class = {f"score_{name}": probabilities[0][:, k] for k, name in enumerate(self.names)}
        return {"score": 1 - probabilities[0][:, 0], **by_class}

    def decision_columns(self, decisions: Sequence[np.ndarray]) -> dict[str, Any]:
        names = [None if np.isnan(label) else self.names[int(label)] for label in decisions[0]]
        return {"predicted": decisions[0], "predicted_name": names}

    def one_against_rest(self, rows: pd.DataFrame) -> dict[str, tuple[pd.Series, str, pd.Series]]:
        decided = rows.predicted.notna()
        return {
            name: (rows.label == k, f"score_{name}", (rows.predicted == k).astype(float).where(decided))
            for k, name in enumerate(self.names)
        }

    def statistics(
        self, rows: pd.DataFrame, *, beta: float = 2.0, source: str = "", within: np.ndarray | None = None
    ) -> dict[str, Statistic]:
        """Accuracy needs the exact class, and balanced accuracy is the mean of the classes' sensitivities."""
        statistics = super().statistics(rows, beta=beta, source=source, within=within)
        counted = np.ones(len(rows), bool) if within is None else within
        accuracy = share((rows.predicted == rows.label).to_numpy(), counted, rows.subject.factorize()[0])
        statistics |= {"accuracy": accuracy, "balanced_accuracy": statistics["sensitivity"]}
        return statistics | self._challenge_statistics(rows, within)

    def answer(self, answers: Sequence[Answers], row: int) -> dict[str, Any]:
        probabilities, label = answers[0].probabilities[row], int(answers[0].decisions[row])
        return {
            "score": float(self.score_columns([answers[0].probabilities])["score"][row]),
            "label": label,
            "label_name": self.names[label],
            "scores": dict(zip(self.names, probabilities.tolist(), strict=True)),
        }

    def confusion(self, rows: pd.DataFrame) -> pd.DataFrame:
        return count_decisions(rows.label, rows.predicted, self.names, self.names)

    def _challenge_statistics(self, rows: pd.DataFrame, within: np.ndarray | None) -> dict[str, Statistic]:
        if self.challenge is None:
            return {}
        counted = np.ones(len(rows), bool) if within is None else within
        decided = Decided(
            rows.label.to_numpy(int), rows.predicted.to_numpy(float), counted, rows.subject.factorize()[0]
        )
        return CHALLENGES[self.challenge].statistics(decided, self.names)
