"""The settings that lead from a sheet's rows to its audio."""

import re
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from unicodedata import normalize

from chestlab import workspace
from chestlab.datasets.identities import names_a_subject
from chestlab.datasets.names import FileNames, is_absolute, searchable_audio
from chestlab.datasets.sheets.advice.message import Sheet, with_columns
from chestlab.datasets.sheets.advice.patterns import templates
from chestlab.datasets.sheets.files import Reach, listed_names, reach
from chestlab.datasets.sheets.listing import base_folder
from chestlab.datasets.sheets.settings import SheetDataset
from chestlab.errors import InputError
from chestlab.tables import Table, columns_like

_MOST_NEARBY = 50_000  # files: a larger folder is not the study's


def locate(table: Table, dataset: Sheet, home: Path) -> Sheet:
    """The user's own settings if they find audio, or else those that find it for most rows."""
    if not table.records:
        raise InputError(f"{table.path} has no rows. Add one for each recording or patient.")
    base = base_folder(dataset, home)
    if reach(table, dataset, base).rows:
        return dataset
    blank = with_columns(replace(dataset, files=None), path="path")
    for folder in dict.fromkeys([base, home.resolve(), home.resolve().parent, Path.cwd()]):
        audio = searchable_audio(folder) if folder == base else searchable_audio(folder, _MOST_NEARBY)
        rooted = blank if folder == base else replace(blank, root=workspace.portable(folder))
        found = [
            (reach(table, option, base_folder(option, home)), option)
            for option in _options(table, rooted, folder, audio)
        ]
        # A few rows could match a few files by chance, as ages do the numbers in names.
        found = [
            (to, option)
            for to, option in found
            if 2 * to.rows >= len(table.records) or 2 * to.files >= len(audio) > 0
        ]
        if found:
            return max(found, key=lambda pair: _preference(*pair))[1]
    raise InputError(
        f"No audio near {table.path} fits its rows. Name its folder with --set dataset.root=DIR."
    )


def _preference(reached: Reach, dataset: SheetDataset) -> tuple[int, ...]:
    """A column of file names lists them all, though other files begin alike; one of people does not."""
    lists_files = not dataset.files and not any(map(names_a_subject, dataset.names("path")))
    fields = dataset.template.fields if dataset.template else []
    return reached.rows, lists_files, reached.files, -len(fields), any(map(names_a_subject, fields))


def _options(table: Table, dataset: Sheet, folder: Path, audio: list[Path]) -> Iterator[Sheet]:
    on_disk = FileNames(audio)
    fits = {column: _fits(table, column, on_disk) for column in table.columns}
    columns: list[str] = []
    for column in sorted(fits, key=lambda column: (-len(fits[column]), _is_ambiguous(fits[column]))):
        # Of a name and a full path to the same files, one is enough.
        taken = {file for other in columns for files in fits[other].values() for file in files}
        if any(taken.isdisjoint(files) for files in fits[column].values()):
            columns.append(column)
    named = {name: files for column in columns for name, files in fits[column].items()}

    for text in templates(table, [normalize("NFC", file.relative_to(folder).as_posix()) for file in audio]):
        # A wildcard would give a row all the files that its name could mean.
        if not (_is_ambiguous(named) and "*" in text):
            option = replace(dataset, files=text)
            if _is_ambiguous(named) and option.template and len(option.template.fields) > 1:
                yield option
                return
            yield option
    if columns:
        columns.sort(key=table.columns.index)
        option = with_columns(dataset, path=_shortest(columns, table))
        starts = Counter(
            start for name, files in named.items() for start in {_start(name, file) for file in files}
        )
        start, count = starts.most_common(1)[0]
        yield (
            replace(option, root=workspace.portable(start))
            if count == len(named) and start != folder
            else option
        )


def _fits(table: Table, column: str, on_disk: FileNames) -> dict[str, list[Path]]:
    """The files that each name in a column could mean; none, if it is more like a column of classes."""
    names = [name for cell in table.cells(column) for name in listed_names(cell, on_disk.named)]
    fits = {name: on_disk.named(_parts(name)[-1] if is_absolute(name) else name) for name in names}
    fits = {name: files for name, files in fits.items() if files}
    return fits if 2 * sum(map(len, fits.values())) > sum(name in fits for name in names) else {}


def _is_ambiguous(fits: dict[str, list[Path]]) -> bool:
    return any(len(files) > 1 for files in fits.values())


def _start(name: str, file: Path) -> Path:
    """The folder from which the name is the file's path."""
    return file.parents[0 if is_absolute(name) else len(_parts(name)) - 1]


def _parts(name: str) -> list[str]:
    return [part for part in re.split(r"[/\\]", name) if part not in ("", ".", "..")] or [""]


def _shortest(columns: list[str], table: Table) -> str | list[str]:
    """Numbered columns go together, though the last may name no file that is here."""
    if len(columns) == 1:
        return columns[0]
    glob = re.sub(r"\d+$", "*", columns[0])
    like = columns_like(glob, table.columns)
    is_series = set(columns) <= set(like) and all(name[len(glob) - 1 :].isdigit() for name in like)
    return glob if is_series and glob != "column_*" else columns
