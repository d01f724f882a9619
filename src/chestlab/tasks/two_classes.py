"""Positive or negative."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from chestlab.metrics.statistic import Statistic
from chestlab.tasks.classes import Classes

if TYPE_CHECKING:
    import pandas as pd


class TwoClasses(Classes):
    """``names`` are the negative class and the positive. Only the positive is measured, under plain names."""

    kind = "two_classes"

    @property
    def goal(self) -> str:
        return f"tell {self.names[1]} from {self.names[0]}"

    def label_columns(self, targets: np.ndarray) -> dict[str, Any]:
        return {"label": targets[:, 0]}

    def score_columns(self, probabilities: Sequence[np.ndarray]) -> dict[str, Any]:
        return {"score": probabilities[0][:, 1]}

    def decision_columns(self, decisions: Sequence[np.ndarray]) -> dict[str, Any]:
        return {"predicted": decisions[0]}

    def one_against_rest(self, rows: pd.DataFrame) -> dict[str, tuple[pd.Series, str, pd.Series]]:
        return {self.names[1]: (rows.label, "score", rows.predicted)}

    def class_counts(self, cases: pd.DataFrame) -> str:
        return (
            f"{cases.label.sum()} positive ({self.names[1]}), {(1 - cases.label).sum()} negative "
            f"({self.names[0]})"
        )

    def metric_name(self, metric: str, subject: str) -> str:
        return metric

    def statistics(
        self, rows: pd.DataFrame, *, beta: float = 2.0, source: str = "", within: np.ndarray | None = None
    ) -> dict[str, Statistic]:
        (contrast,) = self.contrasts(rows, source=source, within=within).values()
        statistics = contrast.statistics(beta)
        if "predicted_at_half" in rows:
            (raw,) = self.contrasts(rows.assign(predicted=rows.predicted_at_half), within=within).values()
            statistics |= {"sensitivity_at_half": raw.sensitivity, "specificity_at_half": raw.specificity}
        return statistics | self._challenge_statistics(rows, within)
