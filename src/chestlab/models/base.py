"""What a model is."""

from collections.abc import Sequence
from typing import Protocol, Self, runtime_checkable

import numpy as np

from chestlab.kinds import Features, Kind


@runtime_checkable
class Model(Protocol):
    """A scikit-learn classifier or pipeline with ``decision_function`` or ``predict_proba``.

    Its input is standardised unless it is `Unscaled`, and ``y`` holds every class from 0 up. Its fitted
    state must be arrays, numbers and scikit-learn objects, which save without pickle. A ``random_state`` of
    None is set to the run's seed. It may also follow any of the protocols below, and ``fit`` may take:

    ``sample_weight``
        Lets it work with ``balancer=class_weight``.
    ``validation``
        ``(X, y)`` of other subjects, unbalanced, for early stopping. Such a model is fitted once for
        each fold, and is calibrated on the same held-out subjects.
    ``annotations``
        For each row, the dataset's events in the clip's own time, or None.
    ``start``
        The fitted model of the screener that its setting ``start_from`` names.
    """

    def fit(self, X: Features, y: np.ndarray) -> Self: ...


@runtime_checkable
class Taking(Protocol):
    """``takes`` are the kinds of features that it accepts, the preferred one first; without it, vectors."""

    takes: tuple[Kind, ...]


@runtime_checkable
class Streaming(Protocol):
    """``streams`` is True if it reads its images a batch at a time, from an `ImageStack`."""

    streams: bool


@runtime_checkable
class Joining(Protocol):
    def joined(self, models: Sequence[Self]) -> Self:
        """The inner folds' models as one, which stands in for a refit if their input is `Unscaled`."""
        ...


@runtime_checkable
class Tunable(Protocol):
    def candidates(self) -> Sequence[Model]:
        """Variants of itself, of which the best on the inner folds is fitted."""
        ...


@runtime_checkable
class WithHistory(Protocol):
    """``history_`` has a value for each epoch of each curve that the run should log."""

    history_: dict[str, list[float]]


@runtime_checkable
class Network(Protocol):
    """``weights_`` are saved as safetensors."""

    weights_: dict[str, np.ndarray]
