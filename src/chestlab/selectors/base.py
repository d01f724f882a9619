"""What a selector is."""

from typing import Protocol, Self, runtime_checkable

import numpy as np


@runtime_checkable
class Selector(Protocol):
    """A scikit-learn transformer of standardised vectors.

    It is fitted on the real training rows, before balancing, so that its own inner splits hold no copies.
    Its fitted state must be arrays, numbers and scikit-learn objects, which save without pickle.

    If ``fit`` takes ``groups``, it receives each row's subject, for inner splits. A ``random_state`` of
    None is set to the run's seed. It may also be `Choosing` or `Framewise`.
    """

    def fit(self, X: np.ndarray, y: np.ndarray) -> Self: ...

    def transform(self, X: np.ndarray) -> np.ndarray: ...


@runtime_checkable
class Choosing(Protocol):
    def get_support(self) -> np.ndarray:
        """The mask of chosen features, which runs log by name."""
        ...


@runtime_checkable
class Framewise(Protocol):
    """``per_frame`` is True if it also applies to each frame of a sequence."""

    per_frame: bool
