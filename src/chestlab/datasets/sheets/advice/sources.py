"""The reader for whatever a user points at: a sheet, a folder that holds one, or a folder for each class."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from chestlab.components import TARGET, build
from chestlab.datasets.folders import Folders
from chestlab.datasets.layout import audio_files, some, visible_files
from chestlab.datasets.manifest import Manifest
from chestlab.datasets.sheets.advice.neighbours import MOST_TRIED, SHEET_SUFFIXES
from chestlab.datasets.sheets.advice.proposal import for_file
from chestlab.datasets.sheets.advice.vocabulary import MOST_NAMED_CLASSES
from chestlab.errors import InputError

_NO_CLASS = re.compile(r"(train|test|val|valid|validation|dev)(ing)?([\W_].*)?|audio|wavs?|recordings?", re.I)


def reader_of(source: Path, settings: Mapping[str, Any]) -> Manifest | Folders:
    """``settings`` are the user's own, which are kept wherever they fit."""
    if not source.exists():
        raise InputError(f"There is no {source}. Name a sheet (CSV, TSV or xlsx) or a folder of recordings.")
    if not source.is_dir():
        return _of_sheet(source, settings)
    readers, problems = {}, []
    for sheet in _sheets(source):
        try:
            readers[sheet] = _of_sheet(sheet, settings)
        except InputError as error:
            problems.append(str(error))
    if readers:
        return max(readers.values(), key=lambda reader: (len(reader.read().recordings), -len(reader.join)))
    try:
        return _of_folders(source, settings)
    except InputError as error:
        raise InputError("\n".join([str(error), *problems[:1]])) from error


def _of_sheet(sheet: Path, settings: Mapping[str, Any]) -> Manifest:
    given: Manifest = build({TARGET: "chestlab.datasets.Manifest", **settings, "path": sheet}, key="dataset")
    try:
        proposal: Manifest = for_file(sheet, given, labelled=given.needs_labels)
    except InputError:
        with suppress(InputError):  # a sheet may be read though nothing could be proposed for it
            given.read()
            return given
        raise
    proposal.read()
    return proposal


def _sheets(folder: Path) -> list[Path]:
    """Those nearest the top come first. A file named as a recording is holds that one's labels."""
    recordings = {file.stem for file in audio_files(folder)}
    files = [file for file in visible_files(folder, depth=1) if file.stem not in recordings]
    sheets = [file for file in files if file.suffix.lower() in SHEET_SUFFIXES]
    sheets.sort(key=lambda file: (len(file.parts), SHEET_SUFFIXES.index(file.suffix.lower())))
    return sheets[:MOST_TRIED]


def _of_folders(folder: Path, settings: Mapping[str, Any]) -> Folders:
    """The classes are the first folders at which the recordings part."""
    below = [file.relative_to(folder).parts for file in audio_files(folder)]
    if not below:
        raise InputError(f"{folder} holds no audio files. Name the folder that does, or your sheet.")
    names = sorted({parts[0] for parts in below if len(parts) > 1})
    if len(names) == 1 and all(len(parts) > 1 for parts in below):
        return _of_folders(folder / names[0], settings)
    if not 1 < len(names) <= MOST_NAMED_CLASSES or any(map(_NO_CLASS.fullmatch, names)):
        found = (
            f"its folders ({some(names)}) do not look like classes" if names else "no folder for each class"
        )
        raise InputError(
            f"Nothing in {folder} gives the diagnoses: it has no sheet that fits the recordings, and "
            f"{found}. Name your sheet with --from, or sort the recordings into folders such as ill/ and "
            "healthy/."
        )
    reader: Folders = build({TARGET: "chestlab.datasets.Folders", **settings, "path": folder}, key="dataset")
    return reader
