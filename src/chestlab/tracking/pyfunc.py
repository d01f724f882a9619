"""A screener as an MLflow model. Saved models name this module, so it must stay where it is."""

import base64
import shutil
import tempfile
import warnings
from pathlib import Path
from typing import Any

import mlflow.pyfunc
import pandas as pd
from mlflow.models import Model, ModelSignature
from mlflow.types import ColSpec, Schema

from chestlab.portable.folder import LOADER, LOADER_ZIP, add_code
from chestlab.portable.needs import needs_of, pinned
from chestlab.screener.screener import Screener
from chestlab.screener.storage import load_screener, save_screener
from chestlab.tasks import TwoClasses


def save_model(screener: Screener, folder: Path) -> None:
    """Write a model folder that both `chestlab.load_model` and MLflow can open, on any machine."""
    with tempfile.TemporaryDirectory() as temporary, warnings.catch_warnings():
        # An example would put someone's recording in every model.
        warnings.filterwarnings("ignore", ".*input example")
        save_screener(screener, data := Path(temporary, "screener"))
        needs = needs_of(screener)
        mlflow.pyfunc.save_model(
            model := Path(temporary, "model"),  # MLflow refuses a folder that holds an earlier save
            loader_module=LOADER,
            data_path=data,
            signature=_signature(screener),
            pip_requirements=pinned({*needs.packages, "mlflow", "pandas"}),
        )
        add_code(needs, model)
        # `code_paths` would make a folder, in which Python's caches would look like edits to DVC.
        description = Model.load(model)
        description.flavors[mlflow.pyfunc.FLAVOR_NAME][mlflow.pyfunc.CODE] = LOADER_ZIP
        description.save(model / "MLmodel")
        shutil.copytree(model, folder, dirs_exist_ok=True)


def _signature(screener: Screener) -> ModelSignature:
    """Bytes and never a path, so that a request to a served model cannot make it read the server's files."""
    inputs = [ColSpec("binary", "audio"), *(ColSpec("string", name, False) for name in screener.covariates)]
    outputs = [ColSpec(kind, name, name == "status") for name, kind in _outputs(screener).items()]
    return ModelSignature(Schema(list(inputs)), Schema(list(outputs)))


def _outputs(screener: Screener) -> dict[str, str]:
    """Each column's type. Programs rely on a model of two classes giving just the first three."""
    columns = {"status": "string", "score": "double", "label": "long"}
    if screener.task.kind == TwoClasses.kind:
        return columns
    return columns | {f"score_{name}": "double" for name in screener.task.names} | {"verdict": "string"}


class _Model:
    def __init__(self, screener: Screener) -> None:
        self.screener = screener

    def predict(self, model_input: pd.DataFrame, params: dict[str, Any] | None = None) -> pd.DataFrame:
        rows = map(self._answer, model_input.to_dict("records"))
        return pd.DataFrame(rows, columns=list(_outputs(self.screener)), dtype=object)

    def _answer(self, row: dict[str, Any]) -> dict[str, Any]:
        file = base64.b64decode(row["audio"]) if isinstance(row["audio"], str) else bytes(row["audio"])
        answer = self.screener.predict(
            file, {name: row[name] for name in self.screener.covariates if name in row}
        )
        scores = {f"score_{name}": (answer.scores or {}).get(name) for name in self.screener.task.names}
        advice = (self.screener.card.verdict or {}).get("advice")
        return {
            "status": answer.status,
            "score": answer.score,
            "label": answer.label,
            **scores,
            "verdict": advice,
        }

    def get_raw_model(self) -> Screener:
        return self.screener


def _load_pyfunc(data_path: str) -> _Model:
    # MLflow's loader already runs whatever a model folder names, so there is no trust left to withhold.
    return _Model(load_screener(Path(data_path), trust=True))
