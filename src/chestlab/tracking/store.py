"""Opening the MLflow store."""

import logging
import os
import sqlite3
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property

import mlflow
from filelock import FileLock
from mlflow import MlflowClient
from mlflow.exceptions import MlflowException
from sqlalchemy.exc import SQLAlchemyError

from chestlab.errors import DISCLAIMER, InputError
from chestlab.files import atomic
from chestlab.tracking import location
from chestlab.tracking.model_copies import protect_old_versions
from chestlab.tracking.tags import DESCRIPTION

STORE_FAILURES = (MlflowException, SQLAlchemyError, sqlite3.Error)

# MLflow logs a database error with its traceback and then raises it; `store_errors` reports it once.
logging.getLogger("mlflow.store.db.utils").addFilter(lambda record: not record.exc_info)


@dataclass(frozen=True)
class Store:
    """An open store. It pickles, so that a launcher can hand it to jobs elsewhere."""

    uri: str
    experiment_id: str

    @cached_property
    def client(self) -> MlflowClient:
        return MlflowClient(self.uri, self.uri)

    def __reduce__(self) -> tuple[type, tuple[str, str]]:
        return Store, (self.uri, self.experiment_id)


def lock(name: str) -> FileLock:
    """A lock among this workspace's processes, which the system frees when its holder dies."""
    return FileLock(location.store_folder() / "locks" / f"{name}.lock")


@contextmanager
def store_errors() -> Iterator[None]:
    """Report a failure of the store itself, such as a full disk or a lost server, without a traceback."""
    try:
        yield
    except STORE_FAILURES as error:
        if location.HOST_REFUSED in str(error):
            raise location.host_refused(os.environ.get("MLFLOW_TRACKING_URI", "")) from error
        reason = str(error).strip().splitlines()[0]
        raise InputError(
            f"The MLflow store failed: {reason}\nCheck {_suspects(error)}, then run the command again: "
            "finished runs are kept."
        ) from error


def _suspects(error: Exception) -> str:
    if isinstance(error, MlflowException) and error.get_http_status_code() in (401, 403):
        return "your rights on the server, and MLFLOW_TRACKING_USERNAME and _PASSWORD or _TOKEN"
    return "the free space and MLFLOW_TRACKING_URI"


@store_errors()
def open_store(*, create: bool = True) -> Store:
    """The store at ``MLFLOW_TRACKING_URI``, or else the workspace's own in mlruns/."""
    if outside := location.outside_uri():
        location.require_reachable(outside)
    elif not create and not location.database().exists():
        raise InputError(
            f"There are no runs in {location.store_folder()}. Run `chestlab train` first, change to the "
            "workspace that has them, or set MLFLOW_TRACKING_URI."
        )
    uri = outside or location.sqlite_uri(location.database())
    if "%" in mlflow.__file__ and not uri.startswith("http"):  # it hands its own path to configparser
        raise InputError(
            f"MLflow cannot open a database while it is installed in {sys.prefix}, whose path holds '%'. "
            "Make the environment elsewhere: `make setup VENV=~/chestlab-env`. The workspace can stay."
        )
    with lock("store"):  # processes that create MLflow's tables at once break them
        if not outside:
            _create_database()
            location.follow_move()
        client = MlflowClient(uri, uri)
        name = os.environ.get("MLFLOW_EXPERIMENT_NAME", "chestlab")
        if (experiment := client.get_experiment_by_name(name)) is None:
            artifacts = None if outside else (location.store_folder() / "artifacts").as_uri()
            # This tag makes the UI open on the table of runs.
            tags = {"mlflow.experimentKind": "custom_model_development", DESCRIPTION: DISCLAIMER}
            return Store(uri, client.create_experiment(name, artifacts, tags))
    if experiment.lifecycle_stage != "active":
        raise InputError(
            f"The MLflow experiment '{name}' was deleted. Restore it with `mlflow experiments restore -x "
            f"{experiment.experiment_id}`, or set MLFLOW_EXPERIMENT_NAME to a new name."
        )
    store = Store(uri, experiment.experiment_id)
    if not outside:  # on a team's server a sweep does this, since a reader may have no right to write
        with lock("store"):
            protect_old_versions(store)
    return store


def _create_database() -> None:
    """Built aside and moved into place, since a half-migrated database cannot be opened again."""
    from mlflow.store.tracking.sqlalchemy_store import SqlAlchemyStore

    if not location.database().exists():
        with atomic(location.database()) as draft:
            tables = SqlAlchemyStore(location.sqlite_uri(draft), location.store_folder().as_uri())
            tables.engine.dispose()  # Windows cannot move an open file
