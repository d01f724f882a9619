"""What our classifiers share: scikit-learn's convention for margins."""

from abc import ABC, abstractmethod
from typing import Any

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin

from chestlab.errors import InputError


class MarginClassifier(ClassifierMixin, BaseEstimator, ABC):
    """Predicts the class with the highest margin."""

    @abstractmethod
    def decision_function(self, X: Any) -> np.ndarray:
        """``(rows, classes)``; or ``(rows,)``, above 0 for the second class, where there is no third."""

    def predict(self, X: Any) -> np.ndarray:
        margins = self.decision_function(X)
        return self.classes_[margins.argmax(axis=1) if margins.ndim > 1 else (margins > 0).astype(int)]

    def _learn_classes(self, y: np.ndarray) -> np.ndarray:
        """Set ``classes_``, and give each row's place in it."""
        self.classes_, places = np.unique(y, return_inverse=True)
        if len(self.classes_) < 2:
            raise InputError("The training set has one class only. Add subjects of the other classes.")
        return places

    @property
    def _margin_count(self) -> int:
        return len(self.classes_) if len(self.classes_) > 2 else 1


def as_margins(logits: np.ndarray) -> np.ndarray:
    """A network's ``(rows, outputs)`` in the shape of `MarginClassifier.decision_function`."""
    return logits[:, 0] if logits.shape[1] == 1 else logits
