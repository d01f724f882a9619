"""A fuzzy-rough reduct, guided by entropy."""

from typing import Self

import numba
import numpy as np
from sklearn.base import BaseEstimator
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import validate_data

from chestlab.errors import require_between, require_choice, require_positive, require_whole


class FuzzyRough(SelectorMixin, BaseEstimator):
    """Adds the feature that most lowers the fuzzy entropy of the label, until none lowers it enough.

    Two rows are as similar as they are in the chosen feature that parts them most. The entropy is the
    mean over rows of ``-log2`` of the share of a row's similarity that goes to its own class. Other
    rows of the same subject do not count, since they resemble it whatever the label.

    Parameters
    ----------
    radius
        The difference, in deviations of a feature, at which similarity falls to 0.
    tolerance
        The least gain, in bits of entropy or in dependency, for which a feature is added.
    max_features
        The most to choose.
    max_rows
        The cost grows with the square of the rows, so a larger set is sampled down to this.
    neighbours
        ``fuzzy`` as above; or ``crisp``, where rows within half the radius are alike and the rest are not.
    criterion
        ``entropy``; or ``dependency``, the share of rows whose neighbours are of their own class.
    inclusion
        For ``dependency``, the share of a row's neighbours that must be.

    References
    ----------
    Jensen and Shen (2008), Computational Intelligence and Feature Selection, Wiley; Hu et al. (2008),
    Information Sciences 178, 3577-3594.
    """

    neighbours, criterion, inclusion = "fuzzy", "entropy", 0.8  # of models that were stored without them

    def __init__(
        self,
        radius: float = 2.0,
        tolerance: float = 0.005,
        max_features: int = 25,
        max_rows: int = 1000,
        random_state: int | None = None,
        neighbours: str = "fuzzy",
        criterion: str = "entropy",
        inclusion: float = 0.8,
    ) -> None:
        self.radius = radius
        self.tolerance = tolerance
        self.max_features = max_features
        self.max_rows = max_rows
        self.random_state = random_state
        self.neighbours = neighbours
        self.criterion = criterion
        self.inclusion = inclusion

    def fit(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        require_positive("selector", radius=self.radius)
        require_between("selector", 0, 1, tolerance=self.tolerance, inclusion=self.inclusion)
        require_choice("selector.neighbours", self.neighbours, ("fuzzy", "crisp"))
        require_choice("selector.criterion", self.criterion, ("entropy", "dependency"))
        require_whole("selector", 1, max_features=self.max_features, max_rows=self.max_rows)
        X, y = validate_data(self, X, y)
        rows = np.random.default_rng(self.random_state).permutation(len(y))[: self.max_rows]
        subjects = rows if groups is None else np.asarray(groups)[rows]
        widths = self.radius * np.where(np.ptp(X, axis=0) > 0, X.std(axis=0), 1.0)
        columns = np.ascontiguousarray(((X[rows] - X.mean(axis=0)) / widths).T, np.float32)
        same_class = (y[rows, None] == y[rows]).astype(np.float32)
        similarity = ((subjects[:, None] != subjects) | np.eye(len(rows), dtype=bool)).astype(np.float32)

        chosen: list[int] = []
        entropies, crisp = [np.inf], self.neighbours == "crisp"
        while len(chosen) < min(self.max_features, len(columns)):
            candidates = self._impurity(_own_shares(columns, similarity, same_class, crisp))
            candidates[chosen] = np.inf
            best = int(candidates.argmin())
            if entropies[-1] - candidates[best] <= self.tolerance:
                break
            chosen.append(best)
            entropies.append(candidates[best])
            alike = 1 - np.abs(columns[best][:, None] - columns[best])
            similarity = np.clip(alike >= 0.5 if crisp else alike, 0, similarity, dtype=np.float32)
        self.order_, self.entropies_ = np.array(chosen), np.array(entropies[1:])
        return self

    def _impurity(self, shares: np.ndarray) -> np.ndarray:
        """By feature: the entropy, or 1 less the dependency."""
        by_row = -np.log2(shares) if self.criterion == "entropy" else shares < self.inclusion
        return by_row.mean(axis=0, dtype=np.float64)

    def _get_support_mask(self) -> np.ndarray:
        return np.isin(np.arange(self.n_features_in_), self.order_)


@numba.njit(cache=True, nogil=True, fastmath=True)
def _own_shares(
    columns: np.ndarray, similarity: np.ndarray, same_class: np.ndarray, crisp: bool
) -> np.ndarray:
    """``(rows, features)``: the share of a row's neighbours in its class, if that feature were added."""
    zero, half, one = np.float32(0), np.float32(0.5), np.float32(1)
    features, rows = columns.shape
    shares = np.empty((rows, features), np.float32)
    for i in range(rows):
        for feature in range(features):
            own = everyone = zero
            value = columns[feature, i]
            for j in range(rows):
                near = max(zero, one - abs(value - columns[feature, j]))
                alike = min(similarity[i, j], (one if near >= half else zero) if crisp else near)
                own += alike * same_class[i, j]
                everyone += alike
            shares[i, feature] = own / everyone
    return shares
