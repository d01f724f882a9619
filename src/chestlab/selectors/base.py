"""What a selector is."""

from typing import Protocol, Self, runtime_checkable

import numpy as np


@runtime_checkable
class Selector(Protocol):
    """A scikit-learn transformer of standardised vectors.

    It is fitted on the real training rows, before balancing, so that its own inner splits hold no copies.
    Its fitted state must be arrays, numbers and scikit-learn objects, which save without pickle.

    Optional parts:

    ``fit(..., groups)``
        Receives each row's subject, for inner splits.
    ``get_support()``
        The mask of chosen features, which runs log by name.
    ``per_frame``
        True if it also applies to each frame of a sequence.
    ``random_state``
        Set to the run's seed if it is None.
    """

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self: ...

    def transform(self, X: np.ndarray) -> np.ndarray: ...
