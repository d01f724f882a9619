"""Principal components."""

from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.decomposition import PCA

from chestlab.errors import InputError, require_whole


class Pca(TransformerMixin, BaseEstimator):
    """Projects vectors, or each frame of a sequence, on their principal components.

    Parameters
    ----------
    components
        How many to keep; or, under 1, the share of the variance that they must explain.
    whiten
        Give each component a variance of 1.
    """

    per_frame = True

    def __init__(self, components: float = 0.95, whiten: bool = False) -> None:
        self.components = components
        self.whiten = whiten

    def fit(self, X: np.ndarray, y: np.ndarray | None = None) -> Self:
        if not (isinstance(self.components, float) and 0 < self.components < 1):
            require_whole("selector", 1, components=self.components)
        if self.components > (most := min(np.shape(X))):
            raise InputError(
                f"selector.components is {self.components}, but a training set of {len(X)} rows and "
                f"{np.shape(X)[1]} features has only {most}. Lower it, or give a share such as 0.95."
            )
        if not np.ptp(X, axis=0).any():
            raise InputError(
                "No feature varies in a training fold, so it has no components. Check the audio."
            )
        # Both solvers are exact, so no seed is needed; the second is much quicker on many frames.
        solver = "covariance_eigh" if len(X) > 10 * np.shape(X)[1] else "full"
        self.pca_ = PCA(self.components, whiten=self.whiten, svd_solver=solver).fit(X)
        return self

    def transform(self, X: np.ndarray) -> np.ndarray:
        return self.pca_.transform(X)
