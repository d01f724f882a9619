"""From one clip's features to its margins: the scaler, the selector and the model."""

from collections.abc import Callable
from typing import Any

from chestlab.export import heart, lungs, scikit
from chestlab.export.cnn import cnn
from chestlab.export.parts import converter_of, unknown
from chestlab.export.tensor import Tensor
from chestlab.kinds import Kind
from chestlab.screener.classifier import FLOOR, Classifier
from chestlab.screener.scaling import Scaler

Converter = Callable[[Any, Tensor], Tensor]


def margins(classifier: Classifier, features: Tensor, kind: Kind) -> Tensor:
    """One for each class but the first, as `chestlab.screener.classifier.margins_of` gives."""
    model, features = classifier.model, _scaled(classifier.scaler, features)
    if classifier.selector is not None:
        rows = _selected(classifier.selector, features[None] if kind == "vector" else features.T)
        features = rows[0] if kind == "vector" else rows.T
    if converter := converter_of(model, _MODELS):
        values = converter(model, features)
    elif kind == "vector" and not type(model).__module__.startswith("chestlab."):
        values = scikit.classified(model, features)
    else:
        raise unknown("model", model, _MODELS | {"most of scikit-learn's": None})
    is_pair = len(model.classes_) == 2
    if not hasattr(model, "decision_function"):
        values = values[1:] - 0.5 if is_pair else (values + FLOOR).log()
    return values if is_pair else values[1:] - values[:1]


def _scaled(scaler: Scaler, features: Tensor) -> Tensor:
    if scaler.frames is None:
        return (features - scaler.mean) / scaler.scale
    scaled = (features[:, :, : scaler.frames] - scaler.mean) / scaler.scale
    return scaled.padded(0, scaler.frames - scaled.length(2), axis=2)


def _selected(selector: Any, rows: Tensor) -> Tensor:
    if converter := converter_of(selector, _SELECTORS):
        return converter(selector, rows)
    if hasattr(selector, "get_support"):
        return rows[:, selector.get_support().nonzero()[0]]
    return scikit.transformed(selector, rows)


def _min_max(selector: Any, rows: Tensor) -> Tensor:
    scaled = rows * selector.scaler_.scale_ + selector.scaler_.min_
    return scaled if selector.then is None else _selected(selector.then_, scaled)


def _autoencoder(selector: Any, rows: Tensor) -> Tensor:
    for layer in range(0, 2 * len(selector.layers), 2):
        rows = (rows @ selector.weights_[f"{layer}.weight"].T + selector.weights_[f"{layer}.bias"]).op("Tanh")
    return rows


_SELECTORS: dict[str, Converter] = {
    "Autoencoder": _autoencoder,
    "MinMax": _min_max,
    "Pca": lambda selector, rows: _selected(selector.pca_, rows),
}
_MODELS: dict[str, Converter] = {
    "Cnn": cnn,
    "CycleNet": heart.cycle_net,
    "FixedEpochCnn": cnn,
    "LinearSvm": lambda model, row: scikit.classified(model.machine_, row),
    "LungNet": lungs.lung_net,
    "MurmurNet": heart.murmur_net,
    "TunedForest": lambda model, row: scikit.classified(model.forest_, row),
}
