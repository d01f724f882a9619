"""Finding a dataset's files on disk."""

import logging
import os
import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from pathlib import Path

from chestlab.audio import AUDIO_SUFFIXES, is_audio
from chestlab.errors import InputError

log = logging.getLogger(__name__)


def visible_files(folder: Path, *, depth: int | None = None) -> Iterator[Path]:
    """The files in and below a folder, in order, but for hidden ones such as macOS's ``._a.wav``."""
    seen = set()
    for parent, folders, names in os.walk(folder, followlinks=True):
        here = Path(parent)
        seen.add(os.path.realpath(parent))
        shown = (name for name in folders if not name.startswith((".", "__MACOSX")))
        folders[:] = sorted(name for name in shown if os.path.realpath(here / name) not in seen)
        if len(here.parts) - len(folder.parts) == depth:
            folders.clear()
        yield from (here / name for name in sorted(names) if not name.startswith("."))


def audio_files(folder: Path) -> Iterator[Path]:
    """The files in and below a folder that are named as audio is. None is opened."""
    return (file for file in visible_files(folder) if file.suffix.lower() in AUDIO_SUFFIXES)


def audio_and_others(folder: Path) -> tuple[list[Path], list[Path]]:
    """Whatever the decoder can read in and below a user's folder, and the rest."""
    audio: list[Path] = []
    others: list[Path] = []
    for file in visible_files(folder):
        (audio if is_audio(file) else others).append(file)
    return audio, others


def not_audio_note(files: Sequence[Path], folder: Path) -> list[str]:
    """Name a file of each kind, so that many of one kind do not hide another."""
    kinds = defaultdict(list)
    for file in files:
        kinds[file.suffix.lower()].append(file.relative_to(folder).as_posix())
    listed = "; ".join(some(names) for names in kinds.values())
    note = f"{len(files):,} file(s) are not audio that can be read, and were left out: {listed}."
    return [note] if files else []


def files_in(paths: Sequence[Path]) -> list[Path]:
    """The files, with each folder replaced by the audio in and below it. The rest is named in the log."""
    files = []
    for path in paths:
        audio, others = audio_and_others(path) if path.is_dir() else ([path], [])
        for note in not_audio_note(others, path):
            log.warning("Note: in %s, %s", path, note)
        if not audio:
            raise InputError(f"{path} holds no audio files. Name another folder, or the files themselves.")
        files += audio
    return files


def some(names: Sequence[str], most: int = 5) -> str:
    """The first few, for a message."""
    return ", ".join(names[:most]) + (f" and {len(names) - most:,} more" if len(names) > most else "")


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
        self.relocated = 0  # paths from another computer that were found under `base`
        self._listings: dict[Path, dict[str, list[Path]]] = {}

    def find(self, written: str) -> Path:
        """The file, or the path as written if there is none."""
        if os.path.isfile(literal := self.base / written):  # noqa: PTH113 (Path.is_file raises on a long name)
            return literal
        text = os.path.expanduser(written.strip('"').replace("\\", "/"))  # noqa: PTH111 (raises on ~name)
        parts = [part for part in text.split("/") if part not in ("", ".")]
        if found := self._walk(Path("/") if text.startswith("/") else self.base, parts):
            return found
        if re.match(r"[A-Za-z]:/|/", text) and (found := self.by_tail(text)):
            return found
        return self.base / text

    def by_tail(self, written: str) -> Path | None:
        """The file under ``base`` whose path is the longest tail of one from another computer."""
        parts = [part for part in re.split(r"[/\\]", written) if part not in ("", ".")]
        for skipped in range(len(parts)):
            if found := self._walk(self.base, parts[skipped:]):
                self.relocated += 1
                return found
        return None

    def exists(self, written: str) -> bool:
        return os.path.isfile(self.find(written))  # noqa: PTH113

    def _walk(self, place: Path, parts: list[str]) -> Path | None:
        for part in parts:
            matches = [place / part] if part == ".." else self._listing(place).get(loose_name(part), [])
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
                entries[loose_name(entry.name)].append(entry)
                if entry.suffix.lower() in AUDIO_SUFFIXES:  # Windows hides extensions, so people omit them
                    entries[loose_name(entry.stem)].append(entry)
        return self._listings[folder]


def loose_name(name: str) -> str:
    """One spelling for names that differ in letter case or Unicode form."""
    return unicodedata.normalize("NFC", name).casefold().strip()
