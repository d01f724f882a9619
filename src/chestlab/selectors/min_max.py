"""Scaling to a range, in place of standardising."""

from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin, clone
from sklearn.preprocessing import MinMaxScaler
from sklearn.utils.metaestimators import available_if
from sklearn.utils.validation import has_fit_parameter

from chestlab.errors import InputError, require_choice

_RANGES = {"unipolar": (0, 1), "bipolar": (-1, 1)}


class MinMax(TransformerMixin, BaseEstimator):
    """Maps each feature's range in the training rows to a fixed one, which undoes the standardising.

    Parameters
    ----------
    polarity
        ``unipolar`` is from 0 to 1, and ``bipolar`` from -1 to 1.
    then
        A selector to apply afterwards.
    """

    def __init__(self, polarity: str = "unipolar", then: Any = None) -> None:
        self.polarity = polarity
        self.then = then

    def fit(self, X: np.ndarray, y: np.ndarray | None = None, groups: np.ndarray | None = None) -> Self:
        require_choice("selector.polarity", self.polarity, _RANGES)
        self.scaler_ = MinMaxScaler(_RANGES[self.polarity]).fit(X)
        if self.then is not None:
            if not hasattr(self.then, "transform"):
                raise InputError("selector.then must be a selector. Add one as +selector@selector.then=pca.")
            extras = {"groups": groups} if has_fit_parameter(self.then, "groups") else {}
            self.then_ = clone(self.then).fit(self.scaler_.transform(X), y, **extras)
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        scaled = self.scaler_.transform(X)
        return scaled if self.then is None else self.then_.transform(scaled)

    @available_if(lambda self: hasattr(self.then, "get_support"))
    def get_support(self) -> np.ndarray:
        return self.then_.get_support()
