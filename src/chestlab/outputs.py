"""Writing where the user says, without replacing anything that chestlab did not write there.

The workspace keeps the digest of each output. A file or folder that still has it may be replaced; one
that a person made or edited may not. Losing those records loses nothing: it only makes chestlab ask.
"""

import logging
import os
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

from chestlab import workspace
from chestlab.errors import InputError
from chestlab.files import atomic, digest, file_digest, write_text


@dataclass(frozen=True)
class Outputs:
    """``overwrite`` allows replacing anything, and ``switch`` is what the user types to set it."""

    overwrite: bool = False
    switch: str = "--overwrite"

    def check(self, *targets: Path) -> None:
        """Refuse now, before long work or a deletion, if any of them is somebody else's."""
        for target in targets:
            if not self.overwrite and os.path.lexists(target) and not is_own(target):
                raise InputError(
                    f"{target} would be lost: chestlab did not write it from this workspace, or it was "
                    f"edited since. Write to another place, or add {self.switch} to replace it."
                )

    @contextmanager
    def replacing(self, target: Path) -> Iterator[Path]:
        """As `atomic`, and refusing as `check` does, unless the new content is the same as the old."""
        with atomic(target) as draft:
            yield draft
            content = _content(draft)
            if content != _content(target):
                self.check(target)
        try:
            write_text(_record(target), content)
        except InputError as error:
            logging.getLogger(__name__).warning("Replacing %s will need %s. %s", target, self.switch, error)


def is_own(path: Path) -> bool:
    """Whether it is just as chestlab wrote it."""
    record = _record(path)
    return record.is_file() and record.read_bytes() == _content(path).encode()


def _record(path: Path) -> Path:
    """One file for each output, so that processes need no lock."""
    return workspace.scratch("outputs") / "v1" / digest(workspace.portable(path.resolve()))


def _content(path: Path) -> str:
    try:
        if path.is_dir():
            return digest(
                {entry.name: _content(entry) for entry in path.iterdir() if entry.name != ".DS_Store"}
            )
        return file_digest(path) if path.is_file() else ""
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Write to another place.") from error
