"""From what a user calls a model to the model."""

import os
import tempfile
from pathlib import Path

from chestlab import shipped
from chestlab.errors import InputError
from chestlab.screener.screener import Screener
from chestlab.screener.storage import load_screener


def load_model(reference: str | os.PathLike[str], *, trust: bool = False) -> Screener:
    """Load a trained screener.

    Parameters
    ----------
    reference
        A model folder; a shipped model, such as ``chestlab:murmur``; or an MLflow URI:
        ``models:/NAME@champion``, ``models:/NAME/3`` or ``runs:/ID/model``.
    trust
        Allow classes from outside chestlab and scikit-learn, which runs whatever code they name.
    """
    if str(reference).startswith(shipped.PREFIX):
        return load_screener(shipped.folder_of(str(reference)))
    if str(reference).startswith(("models:/", "runs:/")):
        with tempfile.TemporaryDirectory() as temporary:
            return load_screener(_download(str(reference), Path(temporary)), trust=trust)
    if not Path(reference).is_dir():
        raise InputError(
            f"There is no model folder {reference}. Name one (`dvc pull` restores models/screener), a "
            "registered model such as models:/covid19_cough@champion, or chestlab:murmur."
        )
    return load_screener(Path(reference), trust=trust)


def _download(uri: str, folder: Path) -> Path:
    # Imported here, so that a model folder loads without MLflow's start-up time.
    from chestlab.tracking.registry import download_model
    from chestlab.tracking.store import open_store

    return download_model(open_store(create=False), uri, folder)
