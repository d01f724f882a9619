"""Recursive feature elimination."""

from collections.abc import Iterator
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_selection import SelectorMixin
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.utils.validation import validate_data

from chestlab.errors import InputError, require_between, require_choice, require_whole
from chestlab.selectors.inner_folds import inner_folds
from chestlab.selectors.separation import explained_variance


class Rfe(SelectorMixin, BaseEstimator):
    """Drops the least important features round by round, to the size with the best inner AUROC.

    Unlike scikit-learn's RFECV it drops a share of what is left, so thousands of features take few
    rounds and the small sizes are still tried.

    Parameters
    ----------
    ranker
        ``logistic`` ranks by the size of the coefficients, and ``random_forest`` by impurity. It may
        also be a classifier of vectors. One with neither judges the sizes, and the F statistic ranks.
    drop
        The share dropped in a round, and at least one feature.
    size
        Keep this many, with no inner folds. None lets the folds choose.
    folds
        Inner folds, by subject.
    trees
        Of any forest that ranks.

    References
    ----------
    Guyon et al. (2002), Machine Learning 46, 389-422; Tena et al. (2022).
    """

    def __init__(
        self,
        ranker: Any = "logistic",
        drop: float = 0.2,
        size: int | None = None,
        folds: int = 3,
        trees: int = 50,
        random_state: int | None = None,
    ) -> None:
        self.ranker = ranker
        self.drop = drop
        self.size = size
        self.folds = folds
        self.trees = trees
        self.random_state = random_state

    def fit(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        if not hasattr(self.ranker, "fit"):
            require_choice("selector.ranker", self.ranker, ("logistic", "random_forest"))
        require_between("selector", 0, 0.9, drop=self.drop)
        require_whole("selector", 2, folds=self.folds, trees=self.trees)
        X, y = validate_data(self, X, y)
        size = self._best_size(X, y, groups) if self.size is None else self.size
        require_whole("selector", 1, size=size)
        require_between("selector", 1, X.shape[1], size=size)
        for kept, _ in self._rounds(X, y, size):
            self.support_ = np.isin(np.arange(X.shape[1]), kept)
        return self

    def _best_size(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None) -> int:
        scores: dict[int, float] = {}
        for train, test in inner_folds(y, groups, self.folds):
            if np.ptp(y[test]):
                for kept, model in self._rounds(X[train], y[train], 1):
                    score = _auroc(model, X[np.ix_(test, kept)], y[test])
                    scores[len(kept)] = scores.get(len(kept), 0.0) + score
        if not scores:
            raise InputError(
                "selector=rfe needs two subjects of each class in every training set to choose a size. "
                "Add subjects, or set selector.size."
            )
        return max(sorted(scores), key=scores.__getitem__)  # the smallest, in a tie

    def _rounds(self, X: np.ndarray, y: np.ndarray, fewest: int) -> Iterator[tuple[np.ndarray, Any]]:
        """The features left in each round, and the ranker fitted on them."""
        kept = np.arange(X.shape[1])
        while True:
            model = self._ranker().fit(X[:, kept], y)
            yield kept, model
            if len(kept) == fewest:
                return
            left = max(fewest, len(kept) - max(1, int(self.drop * len(kept))))
            kept = np.sort(kept[np.argsort(_importance(model, X[:, kept], y), kind="stable")[-left:]])

    def _ranker(self) -> Any:
        if self.ranker == "logistic":
            return LogisticRegression(max_iter=1000)
        model = RandomForestClassifier() if self.ranker == "random_forest" else self.ranker
        candidates = model.candidates() if hasattr(model, "candidates") else [model]
        model = clone(candidates[len(candidates) // 2])
        ours = {"n_estimators": self.trees, "random_state": self.random_state}
        return model.set_params(**{key: ours[key] for key in ours.keys() & model.get_params().keys()})

    def _get_support_mask(self) -> np.ndarray:
        return self.support_


def _importance(model: Any, X: np.ndarray, y: np.ndarray) -> np.ndarray:
    if hasattr(model, "coef_"):
        return np.abs(model.coef_).sum(axis=0)
    return model.feature_importances_ if hasattr(model, "feature_importances_") else explained_variance(X, y)


def _auroc(model: Any, X: np.ndarray, y: np.ndarray) -> float:
    """The mean of one class against the rest, over the classes that these rows have."""
    scores = model.predict_proba(X) if hasattr(model, "predict_proba") else model.decision_function(X)
    if len(model.classes_) == 2:
        return float(roc_auc_score(y, scores.reshape(len(X), -1)[:, -1]))
    columns = np.flatnonzero(np.isin(model.classes_, y))
    return float(np.mean([roc_auc_score(y == model.classes_[k], scores[:, k]) for k in columns]))
