"""The contracts of the components that are scikit-learn estimators: selectors and models."""

import copy
from collections.abc import Callable
from contextlib import suppress
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.metrics import roc_auc_score
from sklearn.utils.validation import has_fit_parameter

from chestlab.checks.contract import Contract, require, same
from chestlab.checks.sounds import FAULTS
from chestlab.checks.training_sets import Tones
from chestlab.errors import IncompatibleError
from chestlab.kinds import Features, Kind

_SIZES = (48, 40)

Apply = Callable[[Any, Features, int], np.ndarray]
"""The output of an estimator that was fitted on so many classes, once it has been found to be well formed."""


def check_selector(selector: Any, contract: Contract) -> None:
    cure = "Have fit(X, y) return self, and transform(X) an array of (rows, features)."
    fitted = _check_learning(selector, "vector", _transformed, contract, cure=cure)
    if hasattr(fitted, "get_support"):
        with contract.promise("keep the features that it names", cure="Correct get_support(), or remove it."):
            X = np.asarray(Tones(_SIZES).features())
            kept, named = _transformed(fitted, X, 2), X[:, fitted.get_support()]
            require(same(np.sort(kept), np.sort(named)), "transform() gave others")


def check_model(model: Any, contract: Contract) -> None:
    kinds: tuple[Kind, ...] = getattr(model, "takes", ("vector",))
    with contract.promise(
        "say what it takes", cure='Set `takes` to a tuple, such as ("sequence", "vector").'
    ):
        require(kinds and set(kinds) <= {"vector", "sequence", "image"}, f"`takes` is {kinds!r}")
    with contract.promise("give scores", cure="Use a classifier with decision_function or predict_proba."):
        require(
            hasattr(model, "decision_function") or hasattr(model, "predict_proba"), "it has no such method"
        )
    if contract.broken:
        return
    cure = "Have fit(X, y) return self, and shape the scores as scikit-learn's classifiers do."
    if (fitted := _check_learning(model, kinds[0], _margins, contract, cure=cure)) is None:
        return
    with contract.promise("score class 1 higher", cure="Reverse its sign, or the order of its columns."):
        tones = Tones(_SIZES, kinds[0])
        X, y = tones.features(), tones.labels
        # One that has learnt nothing may be backwards by chance, but not with the labels swapped too.
        if roc_auc_score(y, _margins(fitted, X, 2)) < 0.2:
            require(roc_auc_score(1 - y, _margins(_fit(model, X, 1 - y), X, 2)) >= 0.2, "it scores it lower")


def _check_learning(estimator: Any, kind: Kind, apply: Apply, contract: Contract, *, cure: str) -> Any:
    """The fitted estimator, or None if there is none to check further."""
    subclass = "Subclass sklearn.base.BaseEstimator, and keep each argument unchanged under its own name."
    with contract.promise("be cloned by scikit-learn", cure=subclass):
        clone(estimator)
    if contract.broken:
        return None
    tones = Tones(_SIZES, kind)
    X, y = tones.features(), tones.labels.copy()
    with contract.promise("give a finite result for each row", cure=cure):
        first = apply(fitted := _fit(estimator, X, y), X, 2)
    if contract.broken:
        return None
    with contract.promise("leave its input as it is", cure="Work on a copy of X and y."):
        require(same(X, tones.features()) and same(y, tones.labels), "it changed")
    with contract.promise("repeat itself", cure="Take a random_state argument, and draw from it alone."):
        again = apply(_fit(estimator, tones.features(), tones.labels), tones.features(), 2)
        require(same(first, again), "one seed gave two results")
    with contract.promise(
        "judge each row by itself", cure="Learn in fit alone, and draw nothing afterwards."
    ):
        require(same(first[:3], apply(fitted, tones.features()[:3], 2)), "fewer rows gave other results")
    plain = "Keep its fitted state in arrays, numbers and scikit-learn objects."
    with contract.promise("be saved without pickle", cure=plain):
        before, after = (apply(version, tones.features(), 2) for version in (fitted, _reloaded(fitted)))
        require(same(before, after), "it gave other results when loaded")
    for name, spoil in FAULTS.items():
        floor = "Put a floor under variances: features repeat in such sound, and some never vary."
        with contract.promise(f"cope with {name}", cure=floor):
            spoilt = Tones(_SIZES, kind, spoil)
            apply(_fit(estimator, spoilt.features(), spoilt.labels), spoilt.features(), 2)
    general = "Give a score for each of np.unique(y), or raise chestlab.errors.IncompatibleError in fit."
    with contract.promise("take any number of classes", cure=general), suppress(IncompatibleError):
        three = Tones((36, 40, 38), kind)
        apply(_fit(estimator, three.features(), three.labels), three.features(), 3)
    return fitted


def _fit(estimator: Any, X: Features, y: np.ndarray) -> Any:
    fresh = clone(estimator.candidates()[0] if hasattr(estimator, "candidates") else estimator)
    seeds = [
        key for key, value in fresh.get_params().items() if key.endswith("random_state") and value is None
    ]
    fresh.set_params(**dict.fromkeys(seeds, 0))
    extras: dict[str, Any] = {"groups": np.arange(len(y)) // 2, "validation": (X, y)}
    fitted = fresh.fit(X, y, **{name: extras[name] for name in extras if has_fit_parameter(fresh, name)})
    require(fitted is not None, "fit() returned None")
    return fitted


def _reloaded(fitted: Any) -> Any:
    """Only the state makes the trip, since a class from a notebook cannot be imported."""
    import skops.io

    saved, loaded = skops.io.dumps(vars(fitted)), copy.copy(fitted)
    vars(loaded).update(skops.io.loads(saved, trusted=skops.io.get_untrusted_types(data=saved)))
    return loaded


def _transformed(selector: Any, X: Features, classes: int) -> np.ndarray:
    result = np.array(selector.transform(X), float)
    require(result.ndim == 2 and len(result) == len(X) and result.size, f"{len(X)} rows gave {result.shape}")
    require(np.isfinite(result).all(), "some were NaN or infinite")
    return result


def _margins(model: Any, X: Features, classes: int) -> np.ndarray:
    has_margins = hasattr(model, "decision_function")
    scores = np.array(model.decision_function(X) if has_margins else model.predict_proba(X), float)
    shape = (len(X),) if has_margins and classes == 2 else (len(X), classes)
    require(scores.shape == shape, f"its scores had the shape {scores.shape} and not {shape}")
    require(np.isfinite(scores).all(), "some were NaN or infinite")
    return scores[:, 1] if classes == 2 and not has_margins else scores
