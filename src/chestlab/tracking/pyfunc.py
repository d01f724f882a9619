"""A screener as an MLflow model. Saved models name this module, so it must stay where it is."""

import base64
import platform
from functools import cache
from importlib import metadata
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import mlflow.pyfunc
import pandas as pd
import yaml
from mlflow.models import Model, ModelSignature
from mlflow.types import ColSpec, Schema

from chestlab.components import describe, targets
from chestlab.files import write_text
from chestlab.screener.screener import Screener
from chestlab.screener.storage import load_screener, save_screener

# Bytes and never a path, so that a request to a served model cannot make it read the server's files.
SIGNATURE = ModelSignature(
    Schema([ColSpec("binary", "audio")]),
    Schema([ColSpec("string", "status"), ColSpec("double", "score", False), ColSpec("long", "label", False)]),
)
_DATA = "data/screener"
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
    """Write what `mlflow.pyfunc.save_model` would.

    That function spends a second reading every installed package, to check versions that came from them.
    """
    save_screener(screener, folder / _DATA)
    size = sum(file.stat().st_size for file in (folder / _DATA).iterdir())
    model = Model(signature=SIGNATURE, model_size_bytes=size)
    mlflow.pyfunc.add_to_model(
        model, __name__, _DATA, conda_env="conda.yaml", python_env="python_env.yaml", streamable=False
    )
    model.save(folder / "MLmodel")
    _write_environment(folder, _requirements(screener))


def _requirements(screener: Screener) -> list[str]:
    parts = targets(describe([screener.extractor.segmenter, screener.extractor.representation]))
    # An encoder read from a folder needs no extra, so that may be absent.
    used = [*_REQUIRED, *(name for target, name in _EXTRAS.items() if target in parts and find_spec(name))]
    return [_pinned(name) for name in used]


def _write_environment(folder: Path, requirements: list[str]) -> None:
    python = platform.python_version()
    conda = {
        "name": "mlflow-env",
        "channels": ["conda-forge"],
        "dependencies": [f"python={python}", "pip", {"pip": requirements}],
    }
    virtualenv = {
        "python": python,
        "build_dependencies": ["pip", "setuptools", "wheel"],
        "dependencies": ["-r requirements.txt"],
    }
    write_text(folder / "requirements.txt", "\n".join(requirements))
    write_text(folder / "conda.yaml", yaml.safe_dump(conda))
    write_text(folder / "python_env.yaml", yaml.safe_dump(virtualenv))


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
