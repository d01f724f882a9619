"""Reading a manifest's file: its code page, and whether its first row is a header."""

import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from chestlab.datasets.layout import PathFinder
from chestlab.datasets.sheets.files import has_audio_suffix
from chestlab.datasets.sheets.listing import RENAME, base_folder
from chestlab.datasets.sheets.settings import SheetDataset
from chestlab.errors import InputError
from chestlab.tables import Table, column_key, columns_like, read_table

_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk")


def open_manifest(
    path: Path, dataset: SheetDataset, header: Sequence[str] | None, *, labelled: bool
) -> Table:
    required = dataset.file_columns() if dataset.join else dataset.required_columns(labelled=labelled)

    def read(encoding: str | None) -> Table:
        return read_table(path, required=required, encoding=encoding, cure=RENAME, header=header)

    table, base = read(dataset.encoding), base_folder(dataset, path.parent)
    if table.guessed_encoding:
        readings = {_CODE_PAGES[0]: table}
        for page in _CODE_PAGES[1:]:
            with suppress(InputError):  # not this code page
                readings[page] = read(page)
        # A file does not say which code page it is in, but the names of the recordings on disk can.
        page = max(readings, key=lambda page: _accented_files(readings[page], dataset, base))
        note = (
            f"{path.name} is not Unicode and was read as {page}. If its text looks wrong, save it as "
            "UTF-8 or set dataset.encoding."
        )
        table = replace(readings[page], notes=[note, *table.notes])
    if header is not None:
        return _without_own_header(table)
    _require_header(table, dataset, base)
    return table


def is_data(first: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether a first row is like the rows below it, and so no header."""
    return any(
        _is_like(cell, [row[place] for row in rows if place < len(row) and row[place]])
        for place, cell in enumerate(first)
    )


def _is_like(cell: str, below: Sequence[str]) -> bool:
    if has_audio_suffix(cell):
        return True
    shapes = [_shape(other) for other in below[:200]]
    return _shape(cell) != cell and shapes.count(_shape(cell)) > len(shapes) / 2


def _shape(cell: str) -> str:
    return re.sub(r"^-?\d+([.,]\d+)?$|\d+", "\0", cell)


def _require_header(table: Table, dataset: SheetDataset, base: Path) -> None:
    """Cells of a first recording, given as the columns' names, would lose that recording."""
    written = {column_key(cell): cell for cell in table.header}
    name, label = dataset.file_columns()[0], dataset.column("label")
    if name not in written or not _is_like(written[name], table.cells(name)):
        return
    is_label = label in written and (
        written[label] in table.cells(label) or _is_like(written[label], table.cells(label))
    )
    if is_label or PathFinder(base).exists(written[name]):
        raise InputError(
            f"{table.path} has no header: its first row ({', '.join(table.header)[:60]}) is like the others, "
            "and would be lost. Name its columns, in order, with dataset.header."
        )


def _without_own_header(table: Table) -> Table:
    """It may have a header after all: words that no other row has, above numbers or files."""
    if len(table.records) < 2:
        return table
    first, *rest = ([record[column] for column in table.columns] for record in table.records)
    same_names = list(map(column_key, first)) == table.columns
    unique = all(cell and cell not in below for cell, *below in zip(first, *rest, strict=True))
    above_data = len(rest) > 1 and is_data(rest[0], rest[1:]) and not re.search(r"\d", first[0])
    if not (same_names or (unique and above_data and not is_data(first, rest))):
        return table
    note = (
        f"The first row of {table.name} ({', '.join(first)[:60]}) is a header, which dataset.header replaces."
    )
    return replace(table, records=table.records[1:], notes=[*table.notes, note])


def _accented_files(table: Table, dataset: SheetDataset, base: Path) -> int:
    if template := dataset.template:
        return sum(map(bool, template.match(base, table.records).values())) if table.records else 0
    finder = PathFinder(base)
    columns = [like for name in dataset.file_columns() for like in columns_like(name, table.columns)]
    return sum(finder.exists(cell) for name in columns for cell in table.cells(name) if not cell.isascii())
