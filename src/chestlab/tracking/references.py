"""From what a user calls a model to the model."""

import atexit
import os
import shutil
import tempfile
from pathlib import Path

from chestlab import shipped
from chestlab.components import allow_workspace_imports
from chestlab.errors import InputError
from chestlab.portable.loader import restore_code
from chestlab.screener.screener import Screener
from chestlab.screener.storage import load_screener
from chestlab.tracking.local_registry import folder_of_version


def load_model(reference: str | os.PathLike[str], *, trust: bool = False) -> Screener:
    """Load a trained screener.

    Parameters
    ----------
    reference
        A model folder; a shipped model, such as ``chestlab:murmur``; or an MLflow URI:
        ``models:/NAME@champion``, ``models:/NAME/3`` or ``runs:/ID/model``.
    trust
        Allow classes from outside chestlab and scikit-learn, which runs whatever code they name,
        or the folder carries for them.

    Examples
    --------
    >>> import chestlab
    >>> recording = chestlab.datasets.SimulatedHeart(subjects=1).read().recordings[0]
    >>> chestlab.load_model("chestlab:murmur").predict(recording.path).status
    'ok'
    """
    folder = _folder_of(os.fspath(reference))
    if trust:
        allow_workspace_imports()
        restore_code(folder)
    return load_screener(folder, trust=trust)


def _folder_of(reference: str) -> Path:
    if reference.startswith(shipped.PREFIX):
        return shipped.folder_of(reference)
    if reference.startswith(("models:/", "runs:/")):
        return folder_of_version(reference) or _download(reference)
    if not Path(reference).is_dir():
        raise InputError(
            f"There is no model folder {reference}. Name one (`dvc pull` restores models/screener), a "
            "registered model such as models:/covid19_cough@champion, or chestlab:murmur."
        )
    return Path(reference)


def _download(uri: str) -> Path:
    # Imported here, so that a model folder loads without MLflow's start-up time.
    from chestlab.tracking.registry import download_model
    from chestlab.tracking.store import open_store

    # It stays until the process ends, since a segmenter may read its weights from there at any time.
    atexit.register(shutil.rmtree, folder := tempfile.mkdtemp(), ignore_errors=True)
    return download_model(open_store(create=False), uri, Path(folder))
