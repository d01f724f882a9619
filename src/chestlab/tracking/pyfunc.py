"""A screener as an MLflow model. Saved models name this module, so it must stay where it is."""

import base64
import shutil
import tempfile
import warnings
from contextlib import suppress
from importlib import metadata
from pathlib import Path
from typing import Any

import mlflow.pyfunc
import pandas as pd
from mlflow.models import ModelSignature
from mlflow.types import ColSpec, Schema

from chestlab.components import describe, targets
from chestlab.screener.screener import Screener
from chestlab.screener.storage import load_screener, save_screener

# Bytes and never a path, so that a request to a served model cannot make it read the server's files.
SIGNATURE = ModelSignature(
    Schema([ColSpec("binary", "audio")]),
    Schema([ColSpec("string", "status"), ColSpec("double", "score", False), ColSpec("long", "label", False)]),
)
_REQUIRED = (
    "chestlab",
    "mlflow",
    "numpy",
    "scipy",
    "scikit-learn",
    "skops",
    "av",
    "soxr",
    "opensmile",
    "torch",
)
_EXTRAS = {"chestlab.representations.Whisper": "huggingface_hub", "chestlab.segmenters.Yamnet": "onnxruntime"}


def save_model(screener: Screener, folder: Path) -> None:
    """Write a model folder that both `chestlab.load_model` and MLflow can open."""
    with tempfile.TemporaryDirectory() as temporary, warnings.catch_warnings():
        # An example would put someone's recording in every model.
        warnings.filterwarnings("ignore", ".*input example")
        save_screener(screener, data := Path(temporary, "screener"))
        mlflow.pyfunc.save_model(
            model := Path(temporary, "model"),  # MLflow refuses a folder that holds an earlier save
            loader_module=__name__,
            data_path=data,
            signature=SIGNATURE,
            pip_requirements=_requirements(screener),
        )
        shutil.copytree(model, folder, dirs_exist_ok=True)


def _requirements(screener: Screener) -> list[str]:
    parts = targets(describe([screener.extractor.segmenter, screener.extractor.representation]))
    packages = [*_REQUIRED, *(package for target, package in _EXTRAS.items() if target in parts)]
    pins = []
    for package in packages:
        with suppress(metadata.PackageNotFoundError):  # the screener was trained without it
            pins.append(f"{package}=={metadata.version(package).partition('+')[0]}")
    return pins


class _Model:
    def __init__(self, screener: Screener) -> None:
        self.screener = screener

    def predict(self, model_input: pd.DataFrame, params: dict[str, Any] | None = None) -> pd.DataFrame:
        files = [
            base64.b64decode(file) if isinstance(file, str) else bytes(file) for file in model_input["audio"]
        ]
        rows = [(result.status, result.score, result.label) for result in map(self.screener.predict, files)]
        return pd.DataFrame(rows, columns=["status", "score", "label"], dtype=object)

    def get_raw_model(self) -> Screener:
        return self.screener


def _load_pyfunc(data_path: str) -> _Model:
    # MLflow's loader already runs whatever a model folder names, so there is no trust left to withhold.
    return _Model(load_screener(Path(data_path), trust=True))
