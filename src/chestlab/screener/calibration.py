"""From a model's raw margin to a probability, and the threshold on it."""

from typing import NamedTuple

import numpy as np
from scipy import optimize, special


class Calibration(NamedTuple):
    """Platt's sigmoid (1999). The slope stays positive, so calibration never reverses a ranking."""

    slope: float
    intercept: float

    @classmethod
    def fit(cls, margins: np.ndarray, labels: np.ndarray) -> "Calibration":
        positives, negatives = labels.sum(), (1 - labels).sum()
        # Targets short of 0 and 1 keep the slope finite when the classes separate.
        targets = np.where(labels == 1, (positives + 1) / (positives + 2), 1 / (negatives + 2))
        centre, spread = margins.mean(), margins.std() or 1.0
        design = np.column_stack([(margins - centre) / spread, np.ones(len(margins))])

        def loss_and_gradient(weights: np.ndarray) -> tuple[float, np.ndarray]:
            logits = design @ weights
            return (np.logaddexp(0, logits) - targets * logits).sum(), (
                special.expit(logits) - targets
            ) @ design

        bounds = [(0.01, None), (None, None)]
        slope, intercept = optimize.minimize(loss_and_gradient, [1.0, 0.0], jac=True, bounds=bounds).x
        return cls(float(slope / spread), float(intercept - slope * centre / spread))

    def __call__(self, margins: np.ndarray) -> np.ndarray:
        return special.expit(self.slope * margins + self.intercept)


def choose_threshold(scores: np.ndarray, labels: np.ndarray, *, sensitivity: float | None = None) -> float:
    """The cut with the best Youden's index, or the highest that reaches ``sensitivity``.

    It lies midway between two scores, which suits new cases better than either score would.
    """
    levels = np.unique(scores)
    cuts = np.concatenate([levels[:1], (levels[:-1] + levels[1:]) / 2])

    def flagged(label: int) -> np.ndarray:
        ordered = np.sort(scores[labels == label])
        return (len(ordered) - np.searchsorted(ordered, cuts)) / len(ordered)

    if sensitivity is None:
        return float(cuts[np.argmax(flagged(1) - flagged(0))])
    return float(cuts[flagged(1) >= sensitivity][-1])
