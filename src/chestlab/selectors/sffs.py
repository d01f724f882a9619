"""Sequential floating forward selection."""

from collections.abc import Callable
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import validate_data

from chestlab.errors import InputError, require_between, require_whole
from chestlab.selectors.inner_folds import inner_folds


class Sffs(SelectorMixin, BaseEstimator):
    """Adds the best feature, then drops any whose removal beats the best smaller set, and repeats.

    A set is judged by Gaussian naive Bayes on held-out subjects: the class-balanced mean square of the
    probability that it gives to wrong classes, which is Brier's score for a yes or no. That model's
    evidence is a sum over features, so it is fitted once and every candidate costs one addition.

    Parameters
    ----------
    max_features
        The size at which the search ends.
    tolerance
        The smallest set whose score is within this of the best is kept.
    folds
        Inner folds, by subject.

    References
    ----------
    Pudil et al. (1994), Pattern Recognition Letters 15, 1119-1125.
    """

    def __init__(self, max_features: int = 15, tolerance: float = 0.002, folds: int = 3) -> None:
        self.max_features = max_features
        self.tolerance = tolerance
        self.folds = folds

    def fit(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        require_whole("selector", 1, max_features=self.max_features)
        require_whole("selector", 2, folds=self.folds)
        require_between("selector", 0, 1, tolerance=self.tolerance)
        X, y = validate_data(self, X, y, dtype=np.float64)
        _, labels, sizes = np.unique(y, return_inverse=True, return_counts=True)
        evidence = self._evidence(X, labels, groups)
        weights = 1 / len(sizes) / sizes[labels]

        def losses(chosen: list[int], changed: list[int], sign: int) -> np.ndarray:
            support = evidence[chosen].sum(axis=0) + sign * evidence[changed]
            log_odds = -np.logaddexp.reduce(-support, axis=1)
            return np.square((1 - np.tanh(log_odds / 2)) / 2) @ weights

        best = floating_search(losses, X.shape[1], min(self.max_features, X.shape[1]))
        least = min(loss for loss, _ in best)
        self.loss_, chosen = next(entry for entry in best if entry[0] <= least + self.tolerance)
        self.support_ = np.isin(np.arange(X.shape[1]), chosen)
        return self

    def _evidence(self, X: np.ndarray, labels: np.ndarray, groups: np.ndarray | None) -> np.ndarray:
        """``(features, rivals, rows)``: held-out log-likelihood ratios of the true class to each rival."""
        if not (splits := inner_folds(labels, groups, self.folds)):
            raise InputError(
                "selector=sffs needs two subjects of each class in every training set. Add some."
            )
        classes, floor = labels.max() + 1, 1e-6 * X.var(axis=0) + 1e-12
        densities = np.zeros((classes, *X.shape))
        for train, test in splits:
            for label in range(classes):
                rows = X[train[labels[train] == label]]
                variance = rows.var(axis=0) + floor
                densities[label, test] = (
                    -(np.log(variance) + (X[test] - rows.mean(axis=0)) ** 2 / variance) / 2
                )
        every_row, rivals = np.arange(len(X)), (labels + np.arange(1, classes)[:, None]) % classes
        ratios = densities[labels, every_row] - densities[rivals, every_row]
        return np.ascontiguousarray(ratios.transpose(2, 0, 1))

    def _get_support_mask(self) -> np.ndarray:
        return self.support_


def floating_search(
    losses: Callable[[list[int], list[int], int], np.ndarray], features: int, size: int
) -> list[tuple[float, list[int]]]:
    """The best loss and set found of each size from 1.

    ``losses(chosen, changed, sign)`` scores ``chosen`` with each of ``changed`` added (+1) or removed (-1).
    """
    best: dict[int, tuple[float, list[int]]] = {}

    def step(chosen: list[int], changed: list[int], sign: int) -> tuple[list[int], bool]:
        scores = losses(chosen, changed, sign)
        result = sorted({*chosen} ^ {changed[int(scores.argmin())]})
        # The margin keeps rounding from passing one set off as better than itself, for ever.
        is_record = len(result) not in best or scores.min() < best[len(result)][0] - 1e-12
        if is_record:
            best[len(result)] = float(scores.min()), result
        return result, is_record

    chosen: list[int] = []
    while len(chosen) < size:
        chosen, _ = step(chosen, sorted({*range(features)} - {*chosen}), 1)
        while len(chosen) > 2:
            smaller, is_record = step(chosen, chosen, -1)
            if not is_record:
                break
            chosen = smaller
    return [best[count] for count in sorted(best)]
