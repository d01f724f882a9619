"""Treating any scikit-learn estimator or pipeline alike."""

from typing import Any

from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.pipeline import Pipeline
from sklearn.utils.validation import has_fit_parameter

from chestlab.models.base import Tunable

INNER_TREES = 100


def fresh(estimator: Any, seed: int) -> Any:
    """An unfitted copy, with ``seed`` in every ``random_state`` that is None."""
    copy = clone(estimator)
    settings = copy.get_params()
    unseeded = [
        key for key in settings if key.rpartition("__")[2] == "random_state" and settings[key] is None
    ]
    return copy.set_params(**dict.fromkeys(unseeded, seed)) if unseeded else copy


def fit_keyword(estimator: Any, argument: str) -> str | None:
    """The keyword by which ``fit`` takes this argument, if it does. A pipeline's goes to its last step."""
    if isinstance(estimator, Pipeline) and argument == "sample_weight":
        step, last = estimator.steps[-1]
        return (inner := fit_keyword(last, argument)) and f"{step}__{inner}"
    return argument if has_fit_parameter(estimator, argument) else None


def candidates_of(model: Any) -> list[Any]:
    return list(model.candidates()) if isinstance(model, Tunable) else [model]


def lighter(model: Any) -> Any:
    """A forest's votes settle long before its last tree, and inner folds need only their distribution."""
    if isinstance(model, RandomForestClassifier) and model.n_estimators > INNER_TREES:
        return clone(model).set_params(n_estimators=INNER_TREES)
    return model
