"""A user's text in a form that every MLflow store takes. Texts that differ stay different."""

import posixpath
import re
from collections.abc import Iterable, Mapping
from typing import Any

from chestlab.files import digest
from chestlab.tracking.tags import ORIGINAL_KEY

# The widths of MLflow's columns, which PostgreSQL enforces and SQLite does not.
KEY_LENGTH = RUN_NAME_LENGTH = 250
DATASET_NAME_LENGTH = 500
DESCRIPTION_LENGTH = 5000
VALUE_LENGTH = 6000

_REFUSED_IN_TEXT = re.compile("[\0\ud800-\udfff]")  # surrogates stand for a file name's undecodable bytes


def storable_key(key: str) -> str:
    """The key of a parameter, metric or tag: itself if MLflow takes it, or else a likeness and a digest."""
    is_plain_path = posixpath.normpath(key) == key != "." and not key.startswith(("..", "/"))
    if is_plain_path and len(key) <= KEY_LENGTH and re.fullmatch(r"[\w./ :-]+", key):
        return key
    parts = (re.sub(r"[^\w. :-]", "_", part).lstrip(".") for part in key.split("/"))
    return _with_digest("/".join(filter(None, parts)), key, KEY_LENGTH)


def storable_text(text: str, length: int = VALUE_LENGTH) -> str:
    """A name or value: itself if it fits, or else its start and a digest."""
    likeness = _REFUSED_IN_TEXT.sub("\N{REPLACEMENT CHARACTER}", text)
    return text if likeness == text and len(text) <= length else _with_digest(likeness, text, length)


def storable(entries: Mapping[str, Any]) -> dict[str, str]:
    return {storable_key(key): storable_text(str(value)) for key, value in entries.items()}


def original_keys(keys: Iterable[str]) -> dict[str, str]:
    """The tags from which `restored` gets back the keys that had to be changed."""
    return {ORIGINAL_KEY + digest(key)[:12]: key for key in keys if storable_key(key) != key}


def restored(entries: Mapping[str, Any], tags: Mapping[str, str]) -> dict[str, Any]:
    originals = {storable_key(key): key for tag, key in tags.items() if tag.startswith(ORIGINAL_KEY)}
    return {originals.get(key, key): value for key, value in entries.items()}


def _with_digest(likeness: str, original: str, length: int) -> str:
    suffix = f"-{digest(original)[:12]}"
    return likeness[: length - len(suffix)] + suffix
