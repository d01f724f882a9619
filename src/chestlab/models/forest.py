"""A random forest whose share of features is chosen on the inner folds."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin, clone
from sklearn.ensemble import RandomForestClassifier

from chestlab.errors import InputError, require_between, require_whole


class TunedForest(ClassifierMixin, BaseEstimator):
    """scikit-learn's RandomForestClassifier, tuned as R's caret does in Tena et al. (2022).

    Parameters
    ----------
    max_features
        The share of the features that each split may choose from, or a list of shares from which a
        pipeline chooses by inner AUROC.
    """

    def __init__(
        self,
        n_estimators: int = 500,
        max_features: float | Sequence[float] = (0.06, 0.52, 1.0),
        random_state: int | None = None,
    ) -> None:
        self.n_estimators = n_estimators
        self.max_features = max_features
        self.random_state = random_state

    def candidates(self) -> list["TunedForest"]:
        return [clone(self).set_params(max_features=share) for share in np.ravel(self.max_features).tolist()]

    def fit(self, X: np.ndarray, y: np.ndarray, sample_weight: np.ndarray | None = None) -> Self:
        if isinstance(self.max_features, Sequence):
            raise InputError("Outside a pipeline, give TunedForest one share, or fit its candidates().")
        require_whole("model", 1, n_estimators=self.n_estimators)
        require_between("model", 1e-6, 1, max_features=self.max_features)
        settings = self.get_params() | {"max_features": float(self.max_features)}  # 1 is all, not one
        self.forest_ = RandomForestClassifier(**settings).fit(X, y, sample_weight)
        self.classes_, self.feature_importances_ = self.forest_.classes_, self.forest_.feature_importances_
        return self

    def predict_proba(self, X: np.ndarray) -> np.ndarray:
        return self.forest_.predict_proba(X)

    def predict(self, X: np.ndarray) -> np.ndarray:
        return self.forest_.predict(X)
