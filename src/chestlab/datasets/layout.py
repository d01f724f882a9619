"""Finding a dataset's files on disk."""

import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from chestlab.audio import AUDIO_SUFFIXES
from chestlab.errors import InputError


def audio_files(folder: Path) -> Iterator[Path]:
    """The audio in and below a folder, in order. Hidden files, such as macOS's ``._a.wav``, are not audio."""
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        seen.add(os.path.realpath(parent))
        shown = (name for name in folders if not name.startswith((".", "__MACOSX")))
        folders[:] = sorted(name for name in shown if os.path.realpath(Path(parent, name)) not in seen)
        for name in sorted(names):
            if not name.startswith(".") and name[name.rfind(".") :].lower() in AUDIO_SUFFIXES:
                yield Path(parent, name)


def files_in(paths: Sequence[Path]) -> list[Path]:
    """The files, with each folder replaced by the audio in and below it."""
    files = []
    for path in paths:
        if not (found := list(audio_files(path)) if path.is_dir() else [path]):
            raise InputError(f"{path} holds no audio files. Name another folder, or the files themselves.")
        files += found
    return files


def audio_by_stem(folder: Path) -> dict[str, Path]:
    """A corpus's recordings by name, so that it may have been converted to another format."""
    found = {path.stem: path for path in audio_files(folder)}
    if not found:
        raise InputError(f"There is no audio in {folder}. `chestlab fetch` says how to get the corpus.")
    return found


def partial_note(found: int, listed: int, what: str = "recordings") -> list[str]:
    """Say how much is missing, if anything is."""
    return [f"Only {found:,} of the corpus's {listed:,} {what} are on disk."] if found < listed else []


class PathFinder:
    """Finds the file that a path in a table means, though it was typed on another system."""

    def __init__(self, base: Path) -> None:
        self.base = base
        self.relocated = 0  # absolute paths from another computer that were found under `base`
        self._listings: dict[Path, dict[str, list[Path]]] = {}

    def find(self, written: str) -> Path:
        """The file, or the path as written if there is none."""
        if os.path.isfile(literal := self.base / written):  # noqa: PTH113 (Path.is_file raises on a long name)
            return literal
        text = os.path.expanduser(written.strip('"').replace("\\", "/"))  # noqa: PTH111 (raises on ~name)
        parts = [part for part in text.split("/") if part not in ("", ".")]
        if found := self._walk(Path("/") if text.startswith("/") else self.base, parts):
            return found
        if re.match(r"[A-Za-z]:/|/", text):
            for skipped in range(len(parts)):
                if found := self._walk(self.base, parts[skipped:]):
                    self.relocated += 1
                    return found
        return self.base / text

    def _walk(self, place: Path, parts: list[str]) -> Path | None:
        for part in parts:
            matches = [place / part] if part == ".." else self._listing(place).get(_loose(part), [])
            if len(matches) > 1:
                matches = [match for match in matches if unicodedata.normalize("NFC", match.name) == part]
            if len(matches) != 1:
                return None
            place = matches[0]
        return place if place.is_file() else None

    def _listing(self, folder: Path) -> dict[str, list[Path]]:
        if folder not in self._listings:
            entries = self._listings[folder] = defaultdict(list)
            for entry in folder.iterdir() if folder.is_dir() and os.access(folder, os.R_OK) else ():
                entries[_loose(entry.name)].append(entry)
                if entry.suffix.lower() in AUDIO_SUFFIXES:  # Windows hides extensions, so people omit them
                    entries[_loose(entry.stem)].append(entry)
        return self._listings[folder]


def _loose(name: str) -> str:
    return unicodedata.normalize("NFC", name).casefold().strip()
