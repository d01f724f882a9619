"""From what a user calls a model to the model."""

import os
import tempfile
from pathlib import Path

from chestlab.errors import InputError
from chestlab.screener.screener import Screener
from chestlab.screener.storage import load_screener


def load_model(reference: str | os.PathLike[str], *, trust: bool = False) -> Screener:
    """Load a trained screener.

    Parameters
    ----------
    reference
        A model folder, or an MLflow URI: ``models:/NAME@champion``, ``models:/NAME/3`` or ``runs:/ID/model``.
    trust
        Allow classes from outside chestlab and scikit-learn, which runs whatever code they name.
    """
    if str(reference).startswith(("models:/", "runs:/")):
        with tempfile.TemporaryDirectory() as temporary:
            return load_screener(_download(str(reference), temporary), trust=trust)
    if not Path(reference).is_dir():
        raise InputError(
            f"There is no model folder {reference}. Name one (`dvc pull` restores models/screener), or a "
            "registered model such as models:/covid19_cough@champion."
        )
    return load_screener(Path(reference), trust=trust)


def _download(uri: str, folder: str) -> Path:
    # Imported here, so that a model folder loads without MLflow's start-up time.
    from mlflow.artifacts import download_artifacts
    from mlflow.exceptions import MlflowException

    from chestlab.tracking.store import open_store

    store = open_store(create=False)
    try:
        return Path(download_artifacts(uri, dst_path=folder, tracking_uri=store.uri, registry_uri=store.uri))
    except MlflowException as error:
        known = [
            f"models:/{one.name}@{alias}"
            for one in store.client.search_registered_models()
            for alias in one.aliases
        ]
        cure = f"The registry has: {', '.join(known)}." if known else "Run `chestlab train` to register one."
        raise InputError(f"{uri} cannot be loaded: {error.message.rstrip('.')}. {cure}") from error
