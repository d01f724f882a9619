"""A linear support vector machine whose cost is chosen on the inner folds."""

from collections.abc import Sequence
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.svm import LinearSVC

from chestlab.errors import InputError


class LinearSvm(ClassifierMixin, BaseEstimator):
    """scikit-learn's LinearSVC.

    Parameters
    ----------
    C
        The cost of an error, or a list of costs from which a pipeline chooses by inner AUROC.
    """

    def __init__(self, C: float | Sequence[float] = 1.0) -> None:
        self.C = C

    def candidates(self) -> list["LinearSvm"]:
        return [LinearSvm(float(cost)) for cost in np.atleast_1d(self.C)]

    def fit(self, X: np.ndarray, y: np.ndarray, sample_weight: np.ndarray | None = None) -> Self:
        if np.ndim(self.C):
            raise InputError("Outside a pipeline, give LinearSvm one C, or fit each of its candidates().")
        self.machine_ = LinearSVC(C=self.C, dual=False).fit(X, y, sample_weight)
        self.classes_ = self.machine_.classes_
        return self

    @property
    def coef_(self) -> np.ndarray:
        return self.machine_.coef_

    def decision_function(self, X: np.ndarray) -> np.ndarray:
        return self.machine_.decision_function(X)

    def predict(self, X: np.ndarray) -> np.ndarray:
        return self.machine_.predict(X)
