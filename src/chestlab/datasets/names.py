"""Which of many files an incomplete name means."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from chestlab.audio import AUDIO_SUFFIXES
from chestlab.datasets.layout import loose_name


class FileNames:
    """Looks files up by the end of their path, in any letter case."""

    def __init__(self, files: Iterable[Path]) -> None:
        self._by_name, self._by_stem, self._by_start = (defaultdict[str, list[Path]](list) for _ in range(3))
        self._folders: dict[Path, str] = {}
        for file in dict.fromkeys(files):
            stem = loose_name(file.stem)
            self._folders[file] = f"/{loose_name(file.parent.as_posix())}/"
            self._by_name[loose_name(file.name)].append(file)
            self._by_stem[stem].append(file)
            for gap in re.finditer(r"[\W_]+", stem):
                self._by_start[stem[: gap.start()]].append(file)

    def named(self, written: str) -> list[Path]:
        """The files that it names but for their first folders, or their extension."""
        folders, name = _split(written)
        stem, suffix = os.path.splitext(name)  # noqa: PTH122 (the name may be empty)
        converted = self._by_stem.get(stem, []) if suffix in AUDIO_SUFFIXES else []
        for files in (self._by_name.get(name, []), self._by_stem.get(name, []), converted):
            if found := self._within(folders, files):
                return found
        return []

    def beginning(self, written: str) -> list[Path]:
        """The files whose names begin with it, as ``11_AV.wav`` does with ``11`` and ``112.wav`` does not."""
        folders, name = _split(written)
        return self._within(folders, self._by_start.get(name, []))

    def _within(self, folders: str, files: list[Path]) -> list[Path]:
        return [file for file in files if self._folders[file].endswith(folders)]


def is_absolute(written: str) -> bool:
    """On any system, or as a URL."""
    return bool(re.match(r'"?([A-Za-z]+:)?[/\\]', written))


def _split(written: str) -> tuple[str, str]:
    parts = [loose_name(part) for part in re.split(r"[/\\]", written.strip('"'))]
    *folders, name = [part for part in parts if part not in ("", ".", "..")] or [""]
    return "/".join(["", *folders, ""]), name
