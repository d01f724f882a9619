"""One class against the rest: the table from which every metric of every task is made."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from chestlab.metrics.statistic import Statistic, mean_of, ratio, share


@dataclass(frozen=True)
class Contrast:
    """Arrays with an item for each row of the predictions.

    Parameters
    ----------
    positive, negative
        The truth. A row that is neither, such as an unknown finding, does not count.
    scored
        False where ``scores`` holds only a placeholder. Such a row ranks as a coin toss would.
    decisions
        1 where the row was flagged, 0 where it was cleared, and NaN for neither, which is an error.
    """

    positive: np.ndarray
    negative: np.ndarray
    scores: np.ndarray
    scored: np.ndarray
    decisions: np.ndarray
    subjects: np.ndarray
    strata: np.ndarray

    def statistics(self, beta: float = 2.0) -> dict[str, Statistic]:
        known, flagged, cleared = self.positive | self.negative, self.decisions == 1, self.decisions == 0
        right = (self.positive & flagged) | (self.negative & cleared)
        return {
            "auroc": self.auroc(matched=False),
            "matched_auroc": self.auroc(matched=True),
            "average_precision": self._average_precision(),
            "brier": share((self.scores - self.positive) ** 2, known, self.subjects),
            "sensitivity": self.sensitivity,
            "specificity": self.specificity,
            "precision": share(self.positive, known & flagged, self.subjects, if_none=0.0),
            "f1": self._f_score(1.0),
            "f_beta": self._f_score(beta),
            "accuracy": share(right, known, self.subjects),
            "balanced_accuracy": mean_of([self.sensitivity, self.specificity]),
            "negative_predictive_value": share(self.negative, known & cleared, self.subjects, if_none=0.0),
        }

    @cached_property
    def sensitivity(self) -> Statistic:
        return share(self.decisions == 1, self.positive, self.subjects)

    @cached_property
    def specificity(self) -> Statistic:
        return share(self.decisions == 0, self.negative, self.subjects)

    def auroc(self, *, matched: bool) -> Statistic:
        """The share of positive-negative pairs in order; a tie, or a pair with an unscored row, is half."""
        strata = self.strata if matched else np.zeros_like(self.strata)
        by_score, starts = self._by_score(self.scores, strata)
        by_stratum = [_sum_by(strata, members) for members in (self.positive, self.negative)]

        def weighted(weights: np.ndarray) -> np.ndarray:
            positive, negative = (weights @ matrix for matrix in by_score)
            in_order = np.vecdot(positive, np.cumsum(negative, axis=1)) - np.vecdot(positive, negative) / 2
            positives, negatives = (np.add.reduceat(side, starts, axis=1) for side in (positive, negative))
            across_strata = np.vecdot(positives, np.cumsum(negatives, axis=1) - negatives)
            pairs = np.vecdot(weights @ by_stratum[0], weights @ by_stratum[1])
            return ratio(in_order - across_strata + (pairs - np.vecdot(positives, negatives)) / 2, pairs)

        # From the variance of the Mann-Whitney statistic under chance.
        m, n = (self._subjects_by(strata, members) for members in (self.positive, self.negative))
        size = 3 * (m @ n) ** 2 / max(1.0, (m * n) @ (m + n + 1))
        return Statistic(weighted, len(strata), float(size))

    def matched_pairs(self) -> int:
        """How many pairs of a positive and a negative subject share a stratum."""
        m, n = (self._subjects_by(self.strata, members) for members in (self.positive, self.negative))
        return int(m @ n)

    def _average_precision(self) -> Statistic:
        by_score, _ = self._by_score(-self.scores, np.zeros_like(self.strata))
        unscored = [(members & ~self.scored).astype(float) for members in (self.positive, self.negative)]

        def weighted(weights: np.ndarray) -> np.ndarray:
            positive, negative = (weights @ matrix for matrix in by_score)
            # Unscored rows are spread evenly along the ranking.
            step = ratio(positive + negative, (positive + negative).sum(axis=1, keepdims=True), 0.0)
            positive = positive + step * (weights @ unscored[0])[:, np.newaxis]
            negative = negative + step * (weights @ unscored[1])[:, np.newaxis]
            precision = ratio(np.cumsum(positive, axis=1), np.cumsum(positive + negative, axis=1), 0.0)
            return ratio(np.vecdot(positive, precision), positive.sum(axis=1))

        return Statistic(weighted, len(self.scores), self.sensitivity.size)

    def _f_score(self, beta: float) -> Statistic:
        hits = (1 + beta**2) * (self.positive & (self.decisions == 1))
        errors = beta**2 * (self.positive & (self.decisions != 1)) + (self.negative & (self.decisions != 0))
        return Statistic(lambda w: ratio(w @ hits, w @ (hits + errors)), len(hits), self.sensitivity.size)

    def _by_score(self, scores: np.ndarray, strata: np.ndarray) -> tuple[list[sparse.csc_array], np.ndarray]:
        """Matrices that sum each class's weight at each distinct score, and where each stratum starts."""
        order = np.lexsort([scores, strata])
        new_stratum = np.diff(strata[order], prepend=-1) != 0
        new_score = new_stratum | (np.diff(scores[order], prepend=np.nan) != 0)
        levels = np.empty_like(order)
        levels[order] = np.cumsum(new_score) - 1
        matrices = [_sum_by(levels, members & self.scored) for members in (self.positive, self.negative)]
        return matrices, np.flatnonzero(new_stratum[new_score])

    def _subjects_by(self, strata: np.ndarray, members: np.ndarray) -> np.ndarray:
        width = self.subjects.max() + 1
        distinct = np.unique(strata[members] * width + self.subjects[members])
        return np.bincount(distinct // width, minlength=strata.max() + 1).astype(float)


def _sum_by(groups: np.ndarray, members: np.ndarray) -> sparse.csc_array:
    rows = np.flatnonzero(members)
    return sparse.csc_array((np.ones(len(rows)), (rows, groups[rows])), (len(groups), groups.max() + 1))
