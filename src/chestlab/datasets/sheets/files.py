"""The audio files of each row of a sheet."""

import itertools
import os
import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from chestlab.audio import AUDIO_SUFFIXES
from chestlab.datasets.layout import PathFinder, some
from chestlab.datasets.names import complete
from chestlab.datasets.sheets.settings import RENAME, SheetDataset
from chestlab.datasets.sheets.templates import FileTemplate
from chestlab.errors import InputError, suggest
from chestlab.tables import Table, require_columns

_NO_FILE = {"", "-", "--", "?", "0", "na", "n/a", "#n/a", "nan", "none", "null", "missing"}


class Reach(NamedTuple):
    """How many rows have a file on disk, and how many files those are."""

    rows: int
    files: int


def files_of_rows(table: Table, dataset: SheetDataset, base: Path) -> tuple[list[list[Path]], list[str]]:
    """Each row's files, and notes on how they were found."""
    if not table.records:
        raise InputError(f"{table.path} has a header and no rows. Add a row for each recording.")
    require_columns(table, dataset.file_columns(), RENAME)
    if template := dataset.template:
        return _of_template(table, template, base)
    return _of_columns(table, dataset.path_columns(table.columns), base)


def reach(table: Table, dataset: SheetDataset, base: Path) -> Reach:
    """How well these settings find the sheet's audio. Those that cannot be used find none."""
    with suppress(InputError):
        on_disk = [set(filter(os.path.isfile, row)) for row in files_of_rows(table, dataset, base)[0]]
        return Reach(sum(map(bool, on_disk)), len(set().union(*on_disk)))
    return Reach(0, 0)


def _of_template(table: Table, template: FileTemplate, base: Path) -> tuple[list[list[Path]], list[str]]:
    if unknown := [name for name in template.fields if name not in table.columns]:
        raise InputError(f"{table.path} has no column '{unknown[0]}'. {suggest(unknown[0], table.columns)}")
    for record, column in itertools.product(table.records, template.fields):
        table.filled(record, column)
    files: list[list[Path]] = [[] for _ in table.records]
    matches = template.match(base, table.records)
    for file, positions in matches.items():
        rows = [table.records[position] for position in positions]
        if other := next((row for row in rows if row != rows[0]), None):
            raise InputError(
                f"dataset.files '{template.text}' gives {file} to both row {rows[0].number} and row "
                f"{other.number} of {table.path}. Put the column that tells them apart in braces too."
            )
        if positions:
            files[positions[0]].append(file)
    if not any(files):
        raise InputError(
            f"dataset.files '{template.text}' matches no audio for any row of {table.path}. "
            f"It was looked for in {template.folder(base)}: correct the template, or dataset.root."
        )
    unmatched = [file.name for file, positions in matches.items() if not positions]
    note = f"{len(unmatched):,} audio file(s) match no row under dataset.files, and were left out"
    return files, [f"{note}: {some(unmatched)}."] if unmatched else []


def _of_columns(table: Table, columns: Sequence[str], base: Path) -> tuple[list[list[Path]], list[str]]:
    """A missing file is listed as written."""
    finder = PathFinder(base)
    if len(columns) == 1:
        rows = [[table.filled(record, columns[0])] for record in table.records]
    else:
        rows = [[record[column] for column in columns if record[column]] for record in table.records]
        rows = [[cell for cell in row if names_a_file(cell) or finder.exists(cell)] for row in rows]
    rows = [[name for cell in row for name in listed_names(cell, finder.exists)] for row in rows]

    finder.relocated = 0
    paths = {name: finder.find(name) for row in rows for name in row}
    numbers = {name: record.number for record, row in zip(table.records, rows, strict=True) for name in row}
    completed = complete(paths, base, where=lambda name: f"{table.path}, row {numbers[name]}")
    paths |= completed
    if not any(map(os.path.isfile, paths.values())):  # they may start from a folder that is not here
        paths |= {name: file for name in paths if (file := finder.by_tail(name))}
    notes = []
    if finder.relocated:
        notes.append(f"{finder.relocated} paths are from another computer and were found under {base}.")
    if completed:
        name, file = next(iter(completed.items()))
        notes.append(
            f"{len(completed):,} path(s) are incomplete, and each was taken for the one file that it fits, "
            f"such as {file.relative_to(base).as_posix()} for '{name}'."
        )
    notes += _doubtful_columns(table, columns, paths)
    return [[paths[name] for name in row] for row in rows], notes


def names_a_file(cell: str) -> bool:
    """False for what people write where a recording was not made."""
    return cell.casefold() not in _NO_FILE


def has_audio_suffix(cell: str) -> bool:
    return cell[cell.rfind(".") :].lower() in AUDIO_SUFFIXES


def listed_names(cell: str, is_file: Callable[[str], object]) -> list[str]:
    """A cell may list several files, as ``a.wav; b.wav`` does."""
    names = [name for name in re.split(r"\s*[;,|\n]\s*", cell) if name]
    if len(names) < 2 or is_file(cell):
        return [cell]
    return names if all(has_audio_suffix(name) or is_file(name) for name in names) else [cell]


def _doubtful_columns(table: Table, columns: Sequence[str], paths: dict[str, Path]) -> list[str]:
    """Columns that are read as files and name none, and the reverse."""
    notes, stems = [], {path.stem for path in paths.values()}
    for column in table.columns:
        cells = [cell for cell in table.cells(column) if names_a_file(cell)]
        if column in columns:
            if len(columns) > 1 and cells and not any(os.path.isfile(paths.get(cell, "")) for cell in cells):  # noqa: PTH113
                notes.append(
                    f"The column '{column}' names no file that exists. If it holds something else, "
                    "leave it out of dataset.columns.path."
                )
        elif re.sub(r"\d+", "", column) in {re.sub(r"\d+", "", name) for name in columns} or any(
            has_audio_suffix(cell) and Path(cell).stem not in stems for cell in cells[:20]
        ):
            notes.append(
                f"The column '{column}' seems to name recordings too, and is read as metadata. "
                "To read them, give dataset.columns.path a list of columns."
            )
    return notes
