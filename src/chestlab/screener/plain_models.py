"""Our networks as JSON and arrays, which load without the slow imports of skops and scikit-learn."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from chestlab import models
from chestlab.components import TARGET, locate
from chestlab.models.margins import MarginClassifier

_ARRAY, _TUPLE, _STATE = "_array_", "_tuple_", "_state_"


def is_plain(value: Any) -> bool:
    """Whether `pack` holds it exactly."""
    if _is_our_classifier(value):
        return is_plain(vars(value))
    if type(value) is np.ndarray:
        return value.dtype.kind in "biuf"
    if type(value) is dict:
        keys_fit = all(isinstance(key, str) and key not in (_ARRAY, _TUPLE, TARGET) for key in value)
        return keys_fit and all(map(is_plain, value.values()))
    if type(value) in (list, tuple):
        return all(map(is_plain, value))
    if isinstance(value, float | np.floating):
        return math.isfinite(value)
    return value is None or isinstance(value, str | int | np.integer | np.bool_)


def pack(value: Any, name: str, arrays: dict[str, np.ndarray]) -> Any:
    """The value as JSON. Its arrays go into ``arrays``, under keys that start with ``name``."""
    if _is_our_classifier(value):
        return {TARGET: f"{models.__name__}.{type(value).__name__}", _STATE: pack(vars(value), name, arrays)}
    if isinstance(value, np.ndarray):
        arrays[name] = value
        return {_ARRAY: name}
    if isinstance(value, dict):
        return {key: pack(item, f"{name}/{key}", arrays) for key, item in value.items()}
    if isinstance(value, list | tuple):
        items = [pack(item, f"{name}/{place}", arrays) for place, item in enumerate(value)]
        return {_TUPLE: items} if isinstance(value, tuple) else items
    return value.item() if isinstance(value, np.generic) else value


def unpack(packed: Any, arrays: Mapping[str, np.ndarray]) -> Any:
    """As with skops, no constructor runs: a setting that is newer than the model takes its class's value."""
    if isinstance(packed, list):
        return [unpack(item, arrays) for item in packed]
    if not isinstance(packed, dict):
        return packed
    if _ARRAY in packed:
        return arrays[packed[_ARRAY]]
    if _TUPLE in packed:
        return tuple(unpack(packed[_TUPLE], arrays))
    if TARGET in packed:
        model = object.__new__(locate(packed[TARGET], "model"))
        vars(model).update(unpack(packed[_STATE], arrays))
        return model
    return {key: unpack(item, arrays) for key, item in packed.items()}


def _is_our_classifier(value: Any) -> bool:
    return isinstance(value, MarginClassifier) and getattr(models, type(value).__name__, None) is type(value)
