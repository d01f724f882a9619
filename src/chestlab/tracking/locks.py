"""Locks by which one process can tell that another is alive."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from filelock import Timeout

from chestlab.tracking.store import lock


@contextmanager
def living(name: str) -> Iterator[None]:
    try:
        with lock(name):
            yield
    finally:
        forget(name)


def is_held(name: str) -> bool:
    if not is_known(name):
        return False
    try:
        with lock(name).acquire(timeout=0):
            return False
    except Timeout:
        return True


def is_known(name: str) -> bool:
    """Whether a process of this workspace took the lock, and has not ended in good order."""
    return Path(lock(name).lock_file).exists()


def forget(name: str) -> None:
    Path(lock(name).lock_file).unlink(missing_ok=True)
