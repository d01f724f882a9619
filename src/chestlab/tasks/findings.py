"""Several findings at once, each present or absent."""

from __future__ import annotations

from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from chestlab.tasks.base import UNKNOWN, Answers, Question, Task, count_decisions

if TYPE_CHECKING:
    import pandas as pd


class Findings(Task):
    """``names`` are the findings. The plain ``label``, ``score`` and ``predicted`` are about having any."""

    kind = "findings"

    @property
    def questions(self) -> list[Question]:
        return [Question(name, (f"no {name}", name)) for name in self.names]

    @property
    def goal(self) -> str:
        return f"find each of {', '.join(self.names)}"

    def label_columns(self, targets: np.ndarray) -> dict[str, Any]:
        known = np.where(targets == UNKNOWN, np.nan, targets)
        return {"label": (targets == 1).any(axis=1).astype(int), **self._each("label", known.T)}

    def score_columns(self, probabilities: Sequence[np.ndarray]) -> dict[str, Any]:
        scores = np.array([own[:, 1] for own in probabilities])
        return {"score": scores.max(axis=0), **self._each("score", scores)}

    def decision_columns(self, decisions: Sequence[np.ndarray]) -> dict[str, Any]:
        return {"predicted": np.max(decisions, axis=0), **self._each("predicted", np.array(decisions))}

    def one_against_rest(self, rows: pd.DataFrame) -> dict[str, tuple[pd.Series, str, pd.Series]]:
        return {
            name: (rows[f"label_{name}"], f"score_{name}", rows[f"predicted_{name}"]) for name in self.names
        }

    def answer(self, answers: Sequence[Answers], row: int) -> dict[str, Any]:
        by_name = dict(zip(self.names, answers, strict=True))
        scores = {name: float(own.probabilities[row, 1]) for name, own in by_name.items()}
        labels = {name: int(own.decisions[row]) for name, own in by_name.items()}
        found = [name for name, label in labels.items() if label]
        return {
            "score": max(scores.values()),
            "label": int(bool(found)),
            "label_name": " + ".join(found) or self.label_name(0),
            "scores": scores,
            "labels": labels,
        }

    def confusion(self, rows: pd.DataFrame) -> pd.DataFrame:
        import pandas as pd

        return pd.concat(
            count_decisions(rows[f"label_{name}"], rows[f"predicted_{name}"], classes, ("absent", "present"))
            for name, classes in self.questions
        )

    def class_counts(self, cases: pd.DataFrame) -> str:
        known = {name: cases[f"label_{name}"].dropna() for name in self.names}
        return ", ".join(
            f"{name} in {answers.sum():.0f} of {len(answers)}" for name, answers in known.items()
        )

    def label_name(self, label: int) -> str:
        return ("no finding", "a finding")[label]

    def _each(self, prefix: str, columns: np.ndarray) -> dict[str, np.ndarray]:
        return {f"{prefix}_{name}": column for name, column in zip(self.names, columns, strict=True)}
