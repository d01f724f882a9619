"""Writing files so that a crash never leaves half of one, and naming content by its digest."""

import hashlib
import json
import os
import re
import shutil
import uuid
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from chestlab.errors import InputError


@contextmanager
def atomic(target: Path) -> Iterator[Path]:
    """Yield a path at which to write a file or folder; it replaces ``target`` only when complete."""
    draft = target.with_name(f".{uuid.uuid4().hex[:12]}.draft")
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        yield draft
        if draft.is_dir() and target.is_dir():
            replaced = target.rename(draft.with_suffix(".old"))
            draft.rename(target)
            shutil.rmtree(replaced)
        else:
            draft.replace(target)
    except OSError as error:
        reason = os.strerror(error.errno) if error.errno else error
        raise InputError(f"Cannot write {target}: {reason}. Free space or choose another folder.") from error
    finally:
        if os.path.lexists(draft):
            shutil.rmtree(draft) if draft.is_dir() else draft.unlink()


def write_text(target: Path, text: str) -> None:
    with atomic(target) as draft:
        draft.write_text(text, encoding="utf-8", newline="")


def write_json(target: Path, content: Any, *, indent: int | None = 2) -> None:
    write_text(target, json.dumps(content, indent=indent, allow_nan=False) + "\n")


def read_stamped_json(path: Path, *, newest: int) -> dict[str, Any]:
    """Read a file of ours, refusing one whose ``format_version`` is above ``newest``."""
    try:
        content: dict[str, Any] = json.loads(path.read_text(encoding="utf-8"))
        too_new = content["format_version"] > newest
    except (OSError, ValueError, KeyError, TypeError) as error:
        raise InputError(f"{path} is missing or damaged ({error}). Restore it or make it again.") from error
    if too_new:
        raise InputError(f"{path} has format {content['format_version']}. Upgrade chestlab to read it.")
    return content


def digest(*parts: Any) -> str:
    """A short, stable name for JSON-like content."""
    return hashlib.sha256(json.dumps(parts, sort_keys=True).encode()).hexdigest()[:32]


def file_digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:32]


def safe_name(text: str) -> str:
    """A user's text as one harmless part of a file or registry name."""
    return re.sub(r"[^\w.-]+", "_", text).strip("._-")[:100] or "unnamed"
