"""What our classifiers share: scikit-learn's convention for margins."""

import inspect
from abc import ABC, abstractmethod
from typing import Any, Self

import numpy as np

from chestlab.errors import InputError, require_choice


class MarginClassifier(ABC):
    """Predicts the class with the highest margin.

    It follows scikit-learn's protocol for classifiers without inheriting from it, since importing
    scikit-learn takes longer than all the rest of `chestlab predict`. Those that were released as its
    estimators inherit from it as well.
    """

    classes_: np.ndarray

    @abstractmethod
    def decision_function(self, X: Any) -> np.ndarray:
        """``(rows, classes)``; or ``(rows,)``, above 0 for the second class, where there is no third."""

    def predict(self, X: Any) -> np.ndarray:
        margins = self.decision_function(X)
        return self.classes_[margins.argmax(axis=1) if margins.ndim > 1 else (margins > 0).astype(int)]

    def score(self, X: Any, y: np.ndarray, sample_weight: np.ndarray | None = None) -> float:
        """The accuracy."""
        return float(np.average(self.predict(X) == np.asarray(y), weights=sample_weight))

    def get_params(self, deep: bool = True) -> dict[str, Any]:
        settings = {name: getattr(self, name) for name in sorted(inspect.signature(type(self)).parameters)}
        for name, value in list(settings.items()):
            if deep and hasattr(value, "get_params"):
                settings |= {f"{name}__{key}": inner for key, inner in value.get_params().items()}
        return settings

    def set_params(self, **settings: Any) -> Self:
        for key, value in sorted(settings.items(), key=lambda setting: "__" in setting[0]):
            name, _, inner = key.partition("__")
            require_choice(f"A setting of {type(self).__name__}", name, self.get_params(deep=False))
            if inner:
                getattr(self, name).set_params(**{inner: value})
            else:
                setattr(self, name, value)
        return self

    def __sklearn_tags__(self) -> Any:
        from sklearn.utils import ClassifierTags, Tags, TargetTags

        return Tags("classifier", TargetTags(required=True), classifier_tags=ClassifierTags())

    def __repr__(self) -> str:
        parameters = inspect.signature(type(self)).parameters
        shown = {name: repr(value) for name, value in self.get_params(deep=False).items()}
        changed = [f"{name}={text}" for name, text in shown.items() if text != repr(parameters[name].default)]
        return f"{type(self).__name__}({', '.join(changed)})"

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
