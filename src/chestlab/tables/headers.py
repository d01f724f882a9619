"""Finding a file's table by the columns that it must have, or by the header that it lacks."""

import re
from collections.abc import Sequence
from pathlib import Path

from chestlab.errors import InputError, suggest
from chestlab.tables.rows import Row, read_sheet
from chestlab.tables.table import (
    MissingColumnError,
    Table,
    column_key,
    columns_like,
    require_columns,
    with_header,
)


def read_table(
    path: Path,
    *,
    required: Sequence[str],
    encoding: str | None = None,
    cure: str = "",
    header: Sequence[str] | None = None,
) -> Table:
    """Read the table whose header has the ``required`` columns, which may be globs. Every cell stays text.

    ``cure`` ends the message about a missing column. ``header`` names the columns of a file that has none.
    """
    wanted = [column_key(name) for name in required]
    if header is not None:
        table = _under(list(map(str, header)), path, encoding)
        require_columns(table, wanted, cure)
        return table

    def is_header(cells: list[str]) -> bool:
        keys = [column_key(cell) for cell in cells if cell]
        # A glob could match a title, which is one cell.
        return all(name in keys or (len(keys) > 1 and columns_like(name, keys)) for name in wanted)

    sheet = read_sheet(path, begins=is_header, encoding=encoding)
    if not sheet.rows:
        raise _missing_column(path, wanted, sheet.above, cure)
    return with_header(path, sheet)


def _under(header: list[str], path: Path, encoding: str | None) -> Table:
    sheet = read_sheet(path, begins=lambda cells: len(cells) >= min(2, len(header)), encoding=encoding)
    if not sheet.rows:
        raise InputError(f"{path} has no row with cells for {', '.join(header)}. Check the file.")
    # One cell above the rest is a title, unless it is like an id or a file: then the row's others are empty.
    short = [row for row in sheet.above if re.fullmatch(r"\S*[\d.]\S*", " ".join(row.cells))]
    titles = [row for row in sheet.above if row not in short]
    return with_header(path, sheet._replace(rows=[Row(0, header), *short, *sheet.rows], above=titles))


def _missing_column(path: Path, wanted: list[str], top: list[Row], cure: str) -> InputError:
    if not top:
        return InputError(
            f"{path} is empty. It needs a header with {' and '.join(wanted)}, and a row for each item."
        )
    headers = {row.number: [column_key(cell)[:60] for cell in row.cells if cell] for row in top}
    number = max(headers, key=lambda at: (len(set(wanted) & set(headers[at])), len(headers[at])))
    absent = min(wanted, key=lambda name: bool(columns_like(name, headers[number])))
    problem = f"{path} has no column '{absent}' in its header (row {number})."
    return MissingColumnError(problem, f"{suggest(absent, headers[number])} {cure}")
