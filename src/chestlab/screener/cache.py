"""Results on disk, keyed by content and never by path."""

import json
import logging
import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import safetensors
import safetensors.numpy

from chestlab import workspace
from chestlab.files import atomic

FORMAT_VERSION = 1

log = logging.getLogger(__name__)


class Entry(NamedTuple):
    info: Any
    arrays: Sequence[np.ndarray] = ()


@dataclass(frozen=True)
class CacheFolder:
    """Entries, each one safetensors file, written atomically and read through a memory map.

    Entries are also looked for in ``base``, which is never written to.
    """

    folder: Path
    base: Path | None = None

    def __contains__(self, key: str) -> bool:
        return self._find(key).exists()

    def get(self, key: str) -> Entry | None:
        """The entry, or None if it is absent or damaged."""
        path = self._find(key)
        try:
            with safetensors.safe_open(path, "numpy") as file:
                header = json.loads(file.metadata()["chestlab"])
                entry = Entry(header["info"], [file.get_tensor(str(i)) for i in range(header["arrays"])])
            if header["checksum"] == _checksum(entry):
                return entry
        except FileNotFoundError:
            return None
        except (safetensors.SafetensorError, KeyError, TypeError, ValueError):
            pass  # reported below, like a wrong checksum
        log.warning("The cache file %s is damaged; computing it again.", path)
        return None

    def array(self, key: str, index: int) -> np.ndarray:
        """One array of an entry that `get` has checked."""
        with safetensors.safe_open(self._find(key), "numpy") as file:
            return np.asarray(file.get_tensor(str(index)))

    def put(self, key: str, entry: Entry) -> None:
        header = {"info": entry.info, "arrays": len(entry.arrays), "checksum": _checksum(entry)}
        arrays = {str(index): np.ascontiguousarray(array) for index, array in enumerate(entry.arrays)}
        with atomic(_path(self.folder, key)) as draft:
            draft.write_bytes(safetensors.numpy.save(arrays, {"chestlab": json.dumps(header)}))

    def get_or_make(self, key: str, make: Callable[[], Entry]) -> Entry:
        if (entry := self.get(key)) is None:
            self.put(key, entry := make())
        return entry

    def _find(self, key: str) -> Path:
        own = _path(self.folder, key)
        return own if self.base is None or own.exists() else _path(self.base, key)


@dataclass(frozen=True)
class Cache:
    """A folder for each step. The DVC stages put two of them in their own outputs."""

    properties: CacheFolder
    segments: CacheFolder
    features: CacheFolder
    derived: CacheFolder  # what depends on a run's training: features of augmented clips, shortcut scores

    @classmethod
    def of_workspace(cls) -> "Cache":
        root = workspace.scratch("cache")
        return cls(*(CacheFolder(root / name) for name in ("facts", "segments", "features", "derived")))


def _path(folder: Path, key: str) -> Path:
    return folder / f"v{FORMAT_VERSION}/{key[:2]}/{key}.safetensors"


def _checksum(entry: Entry) -> int:
    layout = [(array.shape, array.dtype.str) for array in entry.arrays]
    checksum = zlib.crc32(json.dumps([entry.info, layout]).encode())
    for array in entry.arrays:
        checksum = zlib.crc32(np.ascontiguousarray(array).data, checksum)
    return checksum
