"""The learned middle of a screener: from segments' features to a case's raw margins."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from chestlab.kinds import Clip, Features
from chestlab.screener.estimators import margins_of
from chestlab.screener.scaling import Scaler


@dataclass(frozen=True)
class Classifier:
    scaler: Scaler
    selector: Any
    model: Any

    def margins(self, features: Sequence[Clip]) -> np.ndarray:
        """A row for each segment, and a column for each class but the first."""
        return margins_of(self.model, select(self.selector, self.scaler.transform_all(features)))


def select(selector: Any, features: Features) -> Features:
    if selector is None:
        return features
    if isinstance(features, list):
        ends = np.cumsum([sequence.shape[1] for sequence in features])
        return np.split(selector.transform(np.hstack(features).T).T, ends[:-1], axis=1)
    return np.asarray(selector.transform(features))


def pool(margins: np.ndarray, recordings: np.ndarray, cases: np.ndarray, how: str) -> np.ndarray:
    """A row for each case, in rising order: the mean over a recording's segments, then ``how`` over those."""
    pairs, pair = np.unique(np.column_stack([cases, recordings]), axis=0, return_inverse=True)
    means = np.column_stack([np.bincount(pair, column) for column in margins.T]) / np.bincount(pair)[:, None]
    _, first, count = np.unique(pairs[:, 0], return_index=True, return_counts=True)
    return (
        np.maximum.reduceat(means, first) if how == "max" else np.add.reduceat(means, first) / count[:, None]
    )
