"""The learned middle of a screener: from segments' features to a case's raw margins."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from chestlab.kinds import Clip, Features
from chestlab.screener.scaling import Scaler

FLOOR = 0.01  # keeps the logarithm of a forest's or a neighbourhood's zero finite
POOLINGS = ("mean", "max", "context")
CONTEXT_SHARE = 0.5  # of an event's margins


@dataclass(frozen=True)
class Classifier:
    scaler: Scaler
    selector: Any
    model: Any

    def margins(self, features: Sequence[Clip]) -> np.ndarray:
        """A row for each segment, and a column for each class but the first."""
        return margins_of(self.model, select(self.selector, self.scaler.transform_all(features)))


def margins_of(model: Any, inputs: Features) -> np.ndarray:
    """A column for each class but the first: above 0 where the model itself would prefer it to the first."""
    # scikit-learn says which method an estimator has by its absence.
    if hasattr(model, "decision_function"):
        values = np.asarray(model.decision_function(inputs), dtype=np.float64).reshape(len(inputs), -1)
    else:
        values = np.asarray(model.predict_proba(inputs), dtype=np.float64)
        values = values[:, 1:] - 0.5 if values.shape[1] == 2 else np.log(values + FLOOR)
    return values if values.shape[1] == 1 else values[:, 1:] - values[:, :1]


def select(selector: Any, features: Features) -> Features:
    if selector is None:
        return features
    if isinstance(features, list):
        ends = np.cumsum([sequence.shape[1] for sequence in features])
        return np.split(selector.transform(np.hstack(features).T).T, ends[:-1], axis=1)
    return np.asarray(selector.transform(features))


def pool(margins: np.ndarray, recordings: np.ndarray, cases: np.ndarray, how: str) -> np.ndarray:
    """A row for each case, in rising order: the mean over a recording's segments, then ``how`` over those.

    ``context`` is a mean too, but where a recording serves several cases, each shares in what all hold.
    """
    pairs, pair = np.unique(np.column_stack([cases, recordings]), axis=0, return_inverse=True)
    means = _means(margins, pair)
    if how == "context":
        means = in_context(means, pairs[:, 1])
    _, first, count = np.unique(pairs[:, 0], return_index=True, return_counts=True)
    return (
        np.maximum.reduceat(means, first) if how == "max" else np.add.reduceat(means, first) / count[:, None]
    )


def in_context(margins: np.ndarray, recordings: np.ndarray) -> np.ndarray:
    """Each row, moved toward the mean of its recording's: a crackle recurs, and a rub seldom does."""
    recording = np.unique(recordings, return_inverse=True)[1]
    return margins + CONTEXT_SHARE * (_means(margins, recording)[recording] - margins)


def _means(margins: np.ndarray, groups: np.ndarray) -> np.ndarray:
    sums = np.column_stack([np.bincount(groups, column) for column in margins.T])
    return sums / np.bincount(groups)[:, None]
