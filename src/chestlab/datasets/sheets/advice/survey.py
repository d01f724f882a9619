"""Reading a file as a table with no knowledge of its columns."""

import statistics
from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from chestlab.datasets.sheets.advice.vocabulary import is_column_name
from chestlab.datasets.sheets.first_row import is_data
from chestlab.errors import InputError
from chestlab.tables import Row, Table, column_key, read_sheet, with_header


class Survey(NamedTuple):
    """With no header, the columns are ``column_1`` and so on."""

    table: Table
    headed: bool


def survey(
    path: Path,
    encoding: str | None,
    *,
    worksheet: str | None = None,
    is_file: Callable[[str], bool] = lambda cell: False,
) -> Survey:
    top = read_sheet(path, begins=lambda cells: False, encoding=encoding, worksheet=worksheet).above
    if not top:
        raise InputError(f"{path} is empty.")
    usual = statistics.median_high(len(row.cells) for row in top)
    first = next(row.cells for row in top if len(row.cells) >= usual or _names_columns(row.cells))
    sheet = read_sheet(path, begins=lambda cells: cells == first, encoding=encoding, worksheet=worksheet)
    below = [row.cells for row in sheet.rows[1:]]
    recurring = {cell for row in below if row != first for cell in row}
    if any(is_column_name(column_key(cell)) and cell not in recurring for cell in first) or not (
        is_data(first, below) or any(map(is_file, filter(None, first)))
    ):
        return Survey(with_header(path, sheet), True)
    # A short first row is a row all the same; a title is one cell.
    rows = [*(row for row in sheet.above if len(row.cells) > 1), *sheet.rows]
    header = Row(0, [f"column_{place + 1}" for place in range(max(len(row.cells) for row in rows))])
    return Survey(with_header(path, sheet._replace(rows=[header, *rows])), False)


def _names_columns(cells: list[str]) -> bool:
    return sum(is_column_name(column_key(cell)) for cell in cells) > 1
