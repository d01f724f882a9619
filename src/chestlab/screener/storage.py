"""A screener as a folder: JSON, safetensors and skops, with no pickle."""

import copy
import sys
import zipfile
from dataclasses import asdict
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
import safetensors.numpy

from chestlab import __version__, models, representations, segmenters, selectors
from chestlab.components import allow_workspace_imports, build, describe, targets
from chestlab.errors import InputError
from chestlab.files import read_stamped_json, write_json
from chestlab.screener.calibration import Calibration
from chestlab.screener.card import Card
from chestlab.screener.classifier import Classifier
from chestlab.screener.extraction import Extractor
from chestlab.screener.forests import pack_trees, unpack_trees
from chestlab.screener.screener import Screener
from chestlab.screener.shaping import Shaper

FORMAT_VERSION = 2
CONFIG, ARRAYS, ESTIMATORS = "screener.json", "arrays.safetensors", "estimators.skops"

# Plain data inside scikit-learn's estimators, which skops does not trust by itself.
_SKLEARN_PARTS = {"sklearn.tree._tree.Tree"}


def save_screener(screener: Screener, folder: Path) -> None:
    shaper = screener.classifier.shaper
    arrays = {"shaper/mean": shaper.mean, "shaper/scale": shaper.scale}
    estimators = {}
    for role in ("selector", "model"):
        estimators[role] = estimator = copy.copy(getattr(screener.classifier, role))
        if isinstance(getattr(estimator, "weights_", None), dict):
            arrays |= {f"{role}/{name}": array for name, array in estimator.weights_.items()}
            estimator.weights_ = {}
    config = {
        "format_version": FORMAT_VERSION,
        "chestlab_version": __version__,
        "segmenter": describe(screener.extractor.segmenter),
        "representation": describe(screener.extractor.representation),
        "kind": screener.kind,
        "frames": shaper.frames,
        "pooling": screener.pooling,
        "calibration": screener.calibration._asdict(),
        "threshold": screener.threshold,
        "card": asdict(screener.card),
    }
    write_json(folder / CONFIG, config)
    (folder / ARRAYS).write_bytes(
        safetensors.numpy.save({k: np.array(v, order="C") for k, v in arrays.items()})
    )
    estimators["model"], estimators["trees"] = pack_trees(estimators["model"])
    skops_io().dump(estimators, folder / ESTIMATORS)


def load_screener(folder: Path, *, trust: bool = False) -> Screener:
    """Load a screener's folder, or an MLflow model folder around one. No code in the folder is run.

    Parameters
    ----------
    trust
        Allow classes from outside chestlab and scikit-learn, which runs whatever code they name.
    """
    found = [place for place in (folder, folder / "data" / "screener") if (place / CONFIG).exists()]
    if not found:
        raise InputError(f"{folder} is not a chestlab model. Name the folder that holds MLmodel.")
    config = read_stamped_json(found[0] / CONFIG, newest=FORMAT_VERSION)
    try:
        return _load(found[0], config, trust)
    except InputError:
        raise
    except (
        OSError,
        KeyError,
        TypeError,
        ValueError,
        zipfile.BadZipFile,
        safetensors.SafetensorError,
    ) as error:
        raise InputError(f"The model in {folder} is damaged ({error!r}). Copy or pull it again.") from error


def _load(folder: Path, config: dict[str, Any], trust: bool) -> Screener:
    saved_types = skops_io().get_untrusted_types(file=folder / ESTIMATORS)
    foreign = {
        name for name in targets([config["segmenter"], config["representation"]]) if not _is_ours(name)
    }
    foreign |= {name for name in saved_types if name not in _SKLEARN_PARTS and not _is_ours(name)}
    if foreign and not trust:
        raise InputError(
            f"The model in {folder} uses code from outside chestlab: {', '.join(sorted(foreign))}. "
            "If you trust its author, pass --trust (trust=True in Python)."
        )
    if foreign:
        allow_workspace_imports()
    estimators = skops_io().load(folder / ESTIMATORS, trusted=saved_types)
    if trees := estimators.get("trees"):  # in format 1 a forest holds its own
        unpack_trees(estimators["model"], trees)
    arrays = safetensors.numpy.load_file(folder / ARRAYS)
    for key, array in arrays.items():
        role, _, name = key.partition("/")
        if role in estimators:
            estimators[role].weights_[name] = array
    shaper = Shaper(arrays["shaper/mean"], arrays["shaper/scale"], config["frames"])
    return Screener(
        Extractor(*(build(config[group], key=group) for group in ("segmenter", "representation"))),
        config["kind"],
        Classifier(shaper, estimators["selector"], estimators["model"]),
        config["pooling"],
        Calibration(**config["calibration"]),
        config["threshold"],
        Card(**config["card"]),
    )


@cache
def skops_io() -> Any:
    """Importing skops walks all of scikit-learn, which would pull in torch, Dask and pytest."""
    adapters = {f"sklearn.externals.array_api_compat.{name}" for name in ("torch", "dask", "cupy")}
    hidden = {*adapters, "pytest"} - sys.modules.keys()
    sys.modules.update(dict.fromkeys(hidden))  # type: ignore[arg-type]
    try:
        import skops.io
    finally:
        for name in hidden:
            del sys.modules[name]
    return skops.io


def _is_ours(name: str) -> bool:
    """Only the exported components count: any other name in chestlab could be a function with effects."""
    return any(
        name.startswith(f"{package.__name__}.") and name.rpartition(".")[2] in package.__all__
        for package in (segmenters, representations, selectors, models)
    )


def load_card(config: Path) -> Card:
    """Only the card, from a saved screener's JSON file."""
    return Card(**read_stamped_json(config, newest=FORMAT_VERSION)["card"])
