"""Which of many files an incomplete name means."""

import itertools
import os
import re
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from pathlib import Path

from chestlab.audio import AUDIO_SUFFIXES
from chestlab.datasets.layout import loose_name, some, visible_files
from chestlab.errors import InputError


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


def complete(paths: Mapping[str, Path], base: Path, *, where: Callable[[str], str]) -> dict[str, Path]:
    """The file for each name whose path does not exist, if it alone fits just one below ``base``.

    ``where`` says in a message where a name was written.
    """
    missing = [name for name, path in paths.items() if not os.path.isfile(path) and not is_absolute(name)]  # noqa: PTH113
    on_disk = FileNames(searchable_audio(base) if missing else ())
    taken, completed = set(paths.values()), dict[str, Path]()
    for lookup in (on_disk.named, on_disk.beginning):
        fits = {name: lookup(name) for name in missing}
        for name, files in fits.items():
            if len(files) > 1 and not taken.issuperset(files):
                raise InputError(
                    f"{where(name)}: '{name}' could mean any of {len(files)} files: "
                    f"{some([file.relative_to(base).as_posix() for file in files])}. Write the path in full."
                )
        claims = Counter([*taken, *(file for files in fits.values() for file in files)])
        completed |= {name: files[0] for name, files in fits.items() if files and claims[files[0]] == 1}
        taken = set(claims)
        missing = [name for name in missing if not fits[name]]
    return completed


def searchable_audio(folder: Path, most: int = 500_000) -> list[Path]:
    """As `audio_files`, less the workspace's own copies; and none, in a folder of ``most`` files or more."""
    files = list(itertools.islice(visible_files(folder), most))
    copies = [index.parent for index in [Path.cwd() / "data/corpus/corpus.json"] if index.is_file()]
    return [
        file
        for file in (files if len(files) < most else ())
        if file.suffix.lower() in AUDIO_SUFFIXES and not any(map(file.is_relative_to, copies))
    ]


def side_file(key: str, written: str, folders: Sequence[Path]) -> Path:
    """The file that a setting names, from the current folder or one of the dataset's."""
    places = list(
        dict.fromkeys((folder / Path(written).expanduser()).resolve() for folder in [Path(), *folders])
    )
    found = [place for place in places if place.is_file()]
    if not found:
        raise InputError(f"{key} names {written}, and there is no {' or '.join(map(str, places))}.")
    if len(found) > 1:
        raise InputError(
            f"{key} names {written}, which could be {found[0]} or {found[1]}. Give the full path."
        )
    return found[0]


def is_absolute(written: str) -> bool:
    """On any system, or as a URL."""
    return bool(re.match(r'"?([A-Za-z]+:)?[/\\]', written))


def _split(written: str) -> tuple[str, str]:
    parts = [loose_name(part) for part in re.split(r"[/\\]", written.strip('"'))]
    *folders, name = [part for part in parts if part not in ("", ".", "..")] or [""]
    return "/".join(["", *folders, ""]), name
