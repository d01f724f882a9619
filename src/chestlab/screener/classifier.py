"""The learned middle of a screener: from segments' features to raw margins."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from chestlab.kinds import Features
from chestlab.screener.shaping import Shaper


@dataclass(frozen=True)
class Classifier:
    shaper: Shaper
    selector: Any
    model: Any

    def margins(self, features: Sequence[np.ndarray]) -> np.ndarray:
        """A number for each segment, above 0 where the model itself would say positive."""
        return margins_of(self.model, select(self.selector, self.shaper.shape_all(features)))


def select(selector: Any, features: Features) -> Features:
    if selector is None:
        return features
    if isinstance(features, list):
        ends = np.cumsum([sequence.shape[1] for sequence in features])
        return np.split(selector.transform(np.hstack(features).T).T, ends[:-1], axis=1)
    return np.asarray(selector.transform(features))


def margins_of(model: Any, inputs: Features) -> np.ndarray:
    if hasattr(model, "decision_function"):
        return np.asarray(model.decision_function(inputs), dtype=np.float64)
    return np.asarray(model.predict_proba(inputs)[:, 1], dtype=np.float64) - 0.5


def pool(margins: np.ndarray, recordings: np.ndarray, cases: np.ndarray, how: str) -> dict[int, float]:
    """Each case's margin: the mean over a recording's segments, then ``how`` over its recordings."""
    pairs, pair = np.unique(np.column_stack([cases, recordings]), axis=0, return_inverse=True)
    means = np.bincount(pair, margins) / np.bincount(pair)
    case, first, count = np.unique(pairs[:, 0], return_index=True, return_counts=True)
    pooled = np.maximum.reduceat(means, first) if how == "max" else np.add.reduceat(means, first) / count
    return dict(zip(case.tolist(), pooled.tolist(), strict=True))
