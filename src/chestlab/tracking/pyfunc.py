"""A screener as an MLflow model. Saved models name this module, so it must stay where it is."""

import base64
import tempfile
import warnings
from functools import cache
from importlib import metadata
from importlib.util import find_spec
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
    parts = targets(describe([screener.extractor.segmenter, screener.extractor.representation]))
    # An encoder read from a folder needs no extra, so that may be absent.
    used = [*_REQUIRED, *(name for target, name in _EXTRAS.items() if target in parts and find_spec(name))]
    with tempfile.TemporaryDirectory() as temporary, warnings.catch_warnings():
        warnings.filterwarnings("ignore", ".*input example")  # an example would be a patient's recording
        save_screener(screener, data := Path(temporary) / "screener")
        mlflow.pyfunc.save_model(
            str(folder),
            loader_module=__name__,
            data_path=str(data),
            signature=SIGNATURE,
            pip_requirements=[_pinned(name) for name in used],
        )


@cache
def _pinned(package: str) -> str:
    return f"{package}=={metadata.version(package).partition('+')[0]}"


class _Model:
    def __init__(self, screener: Screener) -> None:
        self.screener = screener

    def predict(self, model_input: pd.DataFrame, params: dict[str, Any] | None = None) -> pd.DataFrame:
        files = [
            base64.b64decode(file) if isinstance(file, str) else bytes(file) for file in model_input["audio"]
        ]
        rows = [(one.status, one.score, one.label) for one in map(self.screener.predict, files)]
        return pd.DataFrame(rows, columns=["status", "score", "label"], dtype=object)

    def get_raw_model(self) -> Screener:
        return self.screener


def _load_pyfunc(data_path: str) -> _Model:
    # MLflow's loader already runs whatever a model folder names, so there is no trust left to withhold.
    return _Model(load_screener(Path(data_path), trust=True))
