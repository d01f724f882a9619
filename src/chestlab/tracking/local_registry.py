"""Finding a version in the workspace's own registry without MLflow, whose import takes seconds."""

import re
import sqlite3
from contextlib import closing
from pathlib import Path
from urllib.parse import urlsplit
from urllib.request import url2pathname

from chestlab.tracking import location

_FILES = """
SELECT coalesce(storage_location, source) FROM model_versions
WHERE name = :name AND current_stage != 'Deleted_Internal' AND version = coalesce(
    :version, (SELECT version FROM registered_model_aliases WHERE name = :name AND alias = :alias)
)"""


def folder_of_version(uri: str) -> Path | None:
    """None leaves the URI to MLflow, which can also repair the store, or say what is wrong."""
    named = re.fullmatch(r"models:/(?P<name>[^/@]+)(?:@(?P<alias>.+)|/(?P<version>\d+))", uri)
    if not named or location.outside_uri() or not location.database().exists():
        return None
    try:
        with closing(sqlite3.connect(f"{location.database().as_uri()}?mode=ro", uri=True)) as connection:
            rows = connection.execute(_FILES, named.groupdict()).fetchall()
    except sqlite3.Error:
        return None
    if len(rows) != 1 or not (address := rows[0][0]):
        return None
    folder = Path(url2pathname(urlsplit(address).path) if address.startswith("file:") else address)
    has_moved = not folder.is_relative_to(location.store_folder())
    is_in_its_run = folder.match("artifacts/model")  # as in chestlab 0.1, until it is given a copy
    return None if has_moved or is_in_its_run or not (folder / "MLmodel").exists() else folder
