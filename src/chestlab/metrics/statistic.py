"""A metric bound to its predictions."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import TypeVar

import numpy as np

Value = TypeVar("Value", float, np.ndarray)


@dataclass(frozen=True)
class Statistic:
    """A metric from 0 to 1, as a function of the weight that each row of the predictions is given.

    Parameters
    ----------
    weighted
        From ``(weightings, rows)`` weights, a value for each weighting; NaN where it is undefined.
    size
        How many coin tosses its subjects are worth. It bounds the interval where every draw agrees.
    """

    weighted: Callable[[np.ndarray], np.ndarray]
    rows: int
    size: float

    @cached_property
    def value(self) -> float:
        return float(self.weighted(np.ones((1, self.rows)))[0])

    @property
    def defined(self) -> bool:
        return bool(np.isfinite(self.value))


def mean_of(statistics: Sequence[Statistic]) -> Statistic:
    """The mean of those that are defined."""
    parts = _defined(statistics)
    size = len(parts) ** 2 / sum(1 / max(part.size, 1.0) for part in parts)
    return Statistic(
        lambda weights: np.mean([p.weighted(weights) for p in parts], axis=0), parts[0].rows, size
    )


def least_of(statistics: Sequence[Statistic]) -> Statistic:
    parts = _defined(statistics)
    size = min(parts, key=lambda part: part.value).size
    return Statistic(
        lambda weights: np.min([p.weighted(weights) for p in parts], axis=0), parts[0].rows, size
    )


def share(hits: np.ndarray, among: np.ndarray, subjects: np.ndarray, *, if_none: float = np.nan) -> Statistic:
    """The mean of ``hits`` over the rows ``among``."""
    top, bottom = np.where(among, hits, 0.0), among.astype(np.float64)
    return Statistic(
        lambda weights: ratio(weights @ top, weights @ bottom, if_none),
        len(hits),
        len(np.unique(subjects[among])),
    )


def ratio(top: np.ndarray, bottom: np.ndarray, if_none: float = np.nan) -> np.ndarray:
    return np.divide(top, bottom, out=np.full(np.shape(top), if_none), where=bottom > 0)


def objective(metric: str, value: Value) -> Value:
    """A metric turned so that greater is better, from 0 to 1."""
    return 1 - value if metric.partition("/")[0] == "brier" else value


def _defined(statistics: Sequence[Statistic]) -> Sequence[Statistic]:
    return [statistic for statistic in statistics if statistic.defined] or statistics[:1]
