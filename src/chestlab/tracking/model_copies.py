"""Each registered version has its own copy of the model, since `mlflow gc` deletes a run's artifacts."""

import logging
import sqlite3
import tempfile
from collections.abc import Iterator
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING

from mlflow.artifacts import download_artifacts
from mlflow.entities import LoggedModel
from mlflow.entities.model_registry import ModelVersion
from mlflow.exceptions import MlflowException

from chestlab.tracking import location
from chestlab.tracking.tags import DATA, MODEL_COPY

if TYPE_CHECKING:
    from chestlab.tracking.store import Store


def copy_model(store: "Store", run_id: str) -> LoggedModel:
    """The run's model as one of MLflow's logged models, whose files lie outside every run."""
    client = store.client
    source = f"{client.get_run(run_id).info.artifact_uri}/model"
    with tempfile.TemporaryDirectory() as temporary:
        folder = download_artifacts(source, dst_path=temporary, tracking_uri=store.uri)
        if not (Path(folder) / "MLmodel").exists():
            raise MlflowException(f"The run {run_id} has lost its model's files")
        copy = client.create_logged_model(store.experiment_id, "screener", run_id)
        client.log_model_artifacts(copy.model_id, folder)
    return client.finalize_logged_model(copy.model_id, "READY")


def files_of(store: "Store", version: ModelVersion) -> str:
    """The address of a version's model."""
    if copy := version.tags.get(MODEL_COPY):
        return str(store.client.get_logged_model(copy).artifact_location)
    return store.client.get_model_version_download_uri(version.name, version.version)


def protect_old_versions(store: "Store") -> None:
    """Give a copy to each version that still points into its run, as those of chestlab 0.1 did."""
    for version in _versions(store):
        is_in_run = str(version.source).endswith(f"/{version.run_id}/artifacts/model")
        if MODEL_COPY in version.tags or not (version.run_id and is_in_run):
            continue
        try:
            copy = copy_model(store, version.run_id)
            if location.outside_uri():  # MLflow has no call that changes a version's source
                store.client.set_model_version_tag(version.name, version.version, MODEL_COPY, copy.model_id)
            else:
                _repoint(version, copy.artifact_location)
        except (MlflowException, OSError) as error:
            logging.getLogger(__name__).warning(
                f"models:/{version.name}/{version.version} cannot be copied out of its run ({error}). "
                "If the run's files are gone, so is the model: delete that version in `chestlab ui`."
            )


def _versions(store: "Store") -> Iterator[ModelVersion]:
    """chestlab's own, and not those of a shared server's other users."""
    token = None
    while True:
        page = store.client.search_model_versions(f"tags.`{DATA}` != ''", page_token=token)
        yield from page
        if not (token := page.token):
            return


def _repoint(version: ModelVersion, source: str) -> None:
    with closing(sqlite3.connect(location.database(), timeout=30)) as connection, connection:
        connection.execute(
            "UPDATE model_versions SET source = ?, storage_location = ? WHERE name = ? AND version = ?",
            (source, source, version.name, int(version.version)),
        )
