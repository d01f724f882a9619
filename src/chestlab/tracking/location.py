"""Where the MLflow store is, and that it can be used from here."""

import os
import socket
import sqlite3
import ssl
import urllib.error
import urllib.request
from contextlib import closing
from pathlib import Path
from urllib.parse import quote, unquote, urlsplit

from chestlab import workspace
from chestlab.errors import InputError
from chestlab.files import read_stamped_json, write_json

FORMAT_VERSION = 1
TIMEOUT_SECONDS = 4
HOST_REFUSED = "Invalid Host header"  # all that tells this 403 of MLflow's from a refused login

_DATABASE_PORTS = {"postgresql": 5432, "mysql": 3306, "mssql": 1433}
_PATH_COLUMNS = [
    ("experiments", "artifact_location"),
    ("runs", "artifact_uri"),
    ("logged_models", "artifact_location"),
    ("model_versions", "source"),
    ("model_versions", "storage_location"),
]


def store_folder() -> Path:
    return workspace.home() / "mlruns"


def database() -> Path:
    return store_folder() / "mlflow.db"


def sqlite_uri(path: Path) -> str:
    return f"sqlite:///{quote(path.as_posix(), safe='/: ')}"


def outside_uri() -> str | None:
    """``MLFLOW_TRACKING_URI``, unless it is unset or names the workspace's own store."""
    uri = os.environ.get("MLFLOW_TRACKING_URI", "")
    path = uri.removeprefix("sqlite:///")
    named = [(workspace.home() / spelling).resolve() for spelling in (path, unquote(path))]
    is_own = path != uri and database().resolve() in named
    return None if is_own or not uri else uri


def require_reachable(uri: str) -> None:
    """Fail within seconds, where MLflow would retry for minutes."""
    parts = urlsplit(uri)
    address = parts.netloc.rpartition("@")[2]  # without the password
    try:
        if parts.scheme in ("http", "https"):
            health = f"{parts.scheme}://{address}{parts.path.rstrip('/')}/health"
            urllib.request.urlopen(health, timeout=TIMEOUT_SECONDS).close()
        elif parts.hostname and (port := _DATABASE_PORTS.get(parts.scheme.partition("+")[0])):
            socket.create_connection((parts.hostname, parts.port or port), TIMEOUT_SECONDS).close()
    except (OSError, ValueError) as error:
        reason = getattr(error, "reason", error)
        # A refused login or certificate is an answer: MLflow has its own settings for both.
        if not isinstance(error, urllib.error.HTTPError) and not isinstance(reason, ssl.SSLError):
            raise InputError(
                f"The tracking server {parts.scheme}://{address} does not answer ({reason}). Start it, or "
                "unset MLFLOW_TRACKING_URI to use the workspace's own store."
            ) from error


def host_refused(uri: str) -> InputError:
    address = urlsplit(uri).netloc.rpartition("@")[2]
    return InputError(
        f"The tracking server does not answer to the name {address} (403, {HOST_REFUSED}). Start it with "
        f"`mlflow server --allowed-hosts {address}`, or put a name that it allows in MLFLOW_TRACKING_URI."
    )


def follow_move() -> None:
    """MLflow stores absolute paths: point them here if the workspace was moved or copied."""
    marker, here = store_folder() / "chestlab.json", store_folder()
    now = {"format_version": FORMAT_VERSION, "path": str(here), "uri": here.as_uri()}
    before = read_stamped_json(marker, newest=FORMAT_VERSION) if marker.exists() else None
    if before == now:
        return
    if before is not None:
        with closing(sqlite3.connect(database(), timeout=30)) as connection, connection:
            for table, column in _PATH_COLUMNS:
                for form in ("path", "uri"):
                    connection.execute(
                        f"UPDATE {table} SET {column} = :new || substr({column}, length(:old) + 1) "
                        f"WHERE substr({column}, 1, length(:old)) = :old",
                        {"old": f"{before[form]}/", "new": f"{now[form]}/"},
                    )
    write_json(marker, now)
