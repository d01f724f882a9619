"""How well each feature parts the classes by itself."""

import numpy as np


def explained_variance(X: np.ndarray, y: np.ndarray) -> np.ndarray:
    """The share of each feature's variance that lies between the classes, which ranks as F does."""
    between = sum(np.mean(y == label) * (X[y == label].mean(0) - X.mean(0)) ** 2 for label in np.unique(y))
    return between / np.maximum(X.var(axis=0), 1e-12)
