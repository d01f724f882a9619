"""Reading a manifest's file: its code page, and whether its first row is a header."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from chestlab.datasets.layout import PathFinder
from chestlab.datasets.sheets.files import reach
from chestlab.datasets.sheets.first_row import is_data, is_like
from chestlab.datasets.sheets.listing import base_folder
from chestlab.datasets.sheets.settings import RENAME, SheetDataset
from chestlab.errors import InputError
from chestlab.tables import Table, column_key, read_table

_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk")


def open_manifest(
    path: Path, dataset: SheetDataset, header: Sequence[str] | None, *, labelled: bool
) -> Table:
    has_all = not dataset.join and dataset.subject_pattern is None
    required = dataset.required_columns(labelled=labelled) if has_all else dataset.file_columns()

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
        return _without_own_header(table, dataset, base)
    _require_header(table, dataset, base)
    return table


def _require_header(table: Table, dataset: SheetDataset, base: Path) -> None:
    """Cells of a first recording, given as the columns' names, would lose that recording."""
    written = {column_key(cell): cell for cell in table.header}
    name, label = dataset.file_columns()[0], dataset.column("label")
    if name not in written or not is_like(written[name], table.cells(name)):
        return
    is_label = label in written and (
        written[label] in table.cells(label) or is_like(written[label], table.cells(label))
    )
    rows = [list(record.values()) for record in table.records]
    if (is_label and is_data(list(filter(None, table.header)), rows)) or PathFinder(base).exists(
        written[name]
    ):
        raise InputError(
            f"{table.path} has no header: its first row ({', '.join(table.header)[:60]}) is like the others, "
            "and would be lost. Name its columns, in order, with dataset.header."
        )


def _without_own_header(table: Table, dataset: SheetDataset, base: Path) -> Table:
    """It may have a header after all: words that no other row has, and that lead to no file."""
    if len(table.records) < 2:
        return table
    first, *rest = ([record[column] for column in table.columns] for record in table.records)
    unique = all(cell and cell not in below for cell, *below in zip(first, *rest, strict=True))
    if (
        not unique
        or is_data(first, rest)
        or reach(replace(table, records=table.records[:1]), dataset, base).rows
    ):
        return table
    note = f"The first row of {table.name} ({', '.join(first)[:60]}) was taken for a header, and passed over."
    return replace(table, records=table.records[1:], notes=[*table.notes, note])


def _accented_files(table: Table, dataset: SheetDataset, base: Path) -> int:
    if dataset.files:
        return reach(table, dataset, base).files
    finder = PathFinder(base)
    columns = dataset.path_columns(table.columns)
    return sum(finder.exists(cell) for name in columns for cell in table.cells(name) if not cell.isascii())
