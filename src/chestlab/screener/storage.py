"""A screener as a folder: JSON, safetensors and skops, with no pickle."""

import sys
import zipfile
from dataclasses import asdict, replace
from pathlib import Path
from typing import Any

import numpy as np
import safetensors.numpy

from chestlab import __version__
from chestlab.components import allow_workspace_imports, describe, restore
from chestlab.errors import InputError
from chestlab.files import read_stamped_json, write_json
from chestlab.screener.card import Card, Seen
from chestlab.screener.classifier import Classifier
from chestlab.screener.extraction import Extractor
from chestlab.screener.head import Head
from chestlab.screener.named_files import copy_named_files, with_copies
from chestlab.screener.screener import Screener
from chestlab.screener.stored_classifiers import StoredClassifiers, needs_skops
from chestlab.screener.trust import foreign_code, skops_io
from chestlab.segmenters.base import needs_annotations
from chestlab.tasks import TASKS, TwoClasses
from chestlab.tasks.calibration import Calibration
from chestlab.tasks.decision import Decision

FORMAT_VERSION = 5
CONFIG, ARRAYS, ESTIMATORS = "screener.json", "arrays.safetensors", "estimators.skops"

_GROUPS = ("segmenter", "representation")


def save_screener(screener: Screener, folder: Path) -> None:
    stored = StoredClassifiers()
    heads = [
        stored.put(head.classifier, _prefix(k)) | _describe_head(head)
        for k, head in enumerate(screener.heads)
    ]
    parts = {group: describe(vars(screener.extractor)[group]) for group in _GROUPS}
    config = {
        "format_version": FORMAT_VERSION,
        "chestlab_version": __version__,
        **parts,
        "files": copy_named_files(parts, folder),
        "kind": screener.kind,
        "pooling": screener.pooling,
        "task": {"kind": screener.task.kind, "names": screener.task.names},
        "heads": heads,
        "card": asdict(screener.card),
        "seen": asdict(screener.seen),
        "plain": stored.plain,
    }
    write_json(folder / CONFIG, config)
    (folder / ARRAYS).write_bytes(
        safetensors.numpy.save({k: np.array(v, order="C") for k, v in stored.arrays.items()})
    )
    if not stored.estimators:
        return
    try:
        skops_io().dump(stored.estimators, folder / ESTIMATORS)
    except (TypeError, ValueError, AttributeError) as error:
        raise InputError(
            f"The fitted model cannot be saved without pickle ({error}). Keep its state in arrays, numbers "
            "and scikit-learn objects. chestlab.log(result, register=False) logs the figures alone."
        ) from error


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
        return _load(found[0], _upgraded(config), trust)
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
    saved_types = _saved_types(folder, config)
    foreign = foreign_code(config, saved_types)
    if foreign and not trust:
        raise InputError(
            f"The model in {folder} uses code from outside chestlab: {', '.join(sorted(foreign))}. "
            "If you trust its author, pass --trust (trust=True in Python)."
        )
    if foreign:
        allow_workspace_imports()
    estimators = skops_io().load(folder / ESTIMATORS, trusted=saved_types) if needs_skops(config) else {}
    stored = StoredClassifiers(
        safetensors.numpy.load_file(folder / ARRAYS), config.get("plain", {}), estimators
    )
    heads = [_head(head, stored.take(head, _prefix(number))) for number, head in enumerate(config["heads"])]
    parts = with_copies({group: config[group] for group in _GROUPS}, config.get("files", {}), folder)
    return Screener(
        Extractor(*(restore(part, key=group) for group, part in parts.items())),
        config["kind"],
        config["pooling"],
        TASKS[config["task"]["kind"]](tuple(config["task"]["names"])),
        heads,
        Card(**config["card"]),
        Seen(**config["seen"]),
    )


def _saved_types(folder: Path, config: dict[str, Any]) -> list[str]:
    """Those that skops does not trust by itself."""
    return skops_io().get_untrusted_types(file=folder / ESTIMATORS) if needs_skops(config) else []


def _upgraded(config: dict[str, Any]) -> dict[str, Any]:
    """Formats 1 and 2 hold one head, of two classes."""
    if config["format_version"] >= 3:
        return config
    calibration = {
        "slopes": [config["calibration"]["slope"]],
        "intercepts": [config["calibration"]["intercept"]],
    }
    head = {
        "frames": config["frames"],
        "calibration": calibration,
        "decision": {"threshold": config["threshold"]},
    }
    return config | {
        "task": {"kind": TwoClasses.kind, "names": config["card"]["classes"]},
        "heads": [head],
        "seen": {},
    }


def _prefix(head: int) -> str:
    """Of a head's arrays and estimators. The first has none, as in the formats that had only one."""
    return f"{head}." if head else ""


def _describe_head(head: Head) -> dict[str, Any]:
    described: dict[str, Any] = {
        "calibration": head.calibration._asdict(),
        "decision": head.decision._asdict(),
    }
    if head.covariates and head.audio_calibration:
        described |= {
            "covariates": [covariate._asdict() for covariate in head.covariates.covariates],
            "coefficients": head.covariates.coefficients,
            "audio_calibration": head.audio_calibration._asdict(),
        }
    return described


def _head(config: dict[str, Any], classifier: Classifier) -> Head:
    head = Head(classifier, Calibration(**config["calibration"]), Decision(**config["decision"]))
    if not config.get("covariates"):
        return head
    from chestlab.screener.covariates import Covariate, CovariateModel  # pandas is slow to import

    covariates = CovariateModel([Covariate(**own) for own in config["covariates"]], config["coefficients"])
    return replace(head, covariates=covariates, audio_calibration=Calibration(**config["audio_calibration"]))


def record_verdict(config: Path, verdict: dict[str, Any]) -> Card:
    """Put a sweep's verdict, which allows for the choice of this model, in a saved screener's card."""
    content = read_stamped_json(config, newest=FORMAT_VERSION)
    write_json(config, content := content | {"card": content["card"] | {"verdict": verdict}})
    return Card(**content["card"])


def needs_annotations_at(config: Path) -> bool:
    """Of a screener that this workspace saved, and so trusts."""
    segmenter = read_stamped_json(config, newest=FORMAT_VERSION)["segmenter"]
    return needs_annotations(restore(segmenter, key="segmenter"))


def require_loadable(folder: Path) -> None:
    """Refuse a saved screener that names code which another process could not import."""
    config = read_stamped_json(folder / CONFIG, newest=FORMAT_VERSION)
    for name in sorted(foreign_code(config, _saved_types(folder, config))):
        module_name, _, attribute = name.rpartition(".")
        module = sys.modules.get(module_name)
        if module_name == "__main__" or not hasattr(module, attribute) or module.__spec__ is None:  # type: ignore[union-attr]
            raise InputError(
                f"The model could not be loaded again: a saved model holds the name of {name} and not its "
                "code, and that name cannot be imported. Move it to the top level of a .py file in the "
                "workspace, import it from there, and evaluate again. chestlab.log(result, register=False) "
                "logs the figures alone."
            )
