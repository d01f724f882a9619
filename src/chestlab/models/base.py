"""What a model is."""

from typing import Protocol, Self, runtime_checkable

import numpy as np

from chestlab.kinds import Features


@runtime_checkable
class Model(Protocol):
    """A binary scikit-learn classifier with ``decision_function`` or ``predict_proba``.

    Its input is standardised. Its fitted state must be arrays, numbers and scikit-learn objects, which
    save without pickle; a network keeps its arrays in a dict named ``weights_``.

    Optional parts:

    ``takes``
        The kinds of features that it accepts, the preferred one first. The default is ``("vector",)``.
    ``fit(..., sample_weight)``
        Lets it work with ``balancer=class_weight``.
    ``fit(..., validation)``
        Receives ``(X, y)`` of other subjects, unbalanced, for early stopping. Such a model is fitted
        once for each fold, and is calibrated on the same held-out subjects.
    ``fit(..., annotations)``
        Receives, for each row, the dataset's events in the clip's own time, or None.
    ``candidates()``
        Variants of itself, of which the best on the inner folds is fitted.
    ``history_``
        A list of values by epoch for each curve that the run should log.
    ``random_state``
        Set to the run's seed if it is None.
    """

    def fit(self, X: Features, y: np.ndarray) -> Self: ...
