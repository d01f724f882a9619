"""A table with a header, as records of text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from chestlab.errors import InputError, suggest
from chestlab.tables.rows import Row, Sheet, read_sheet


class Record(dict[str, str]):
    """A row's cells by `column_key`, with its row ``number`` for messages."""

    number: int


@dataclass(frozen=True)
class Table:
    """``guessed_encoding`` is true if the file is not Unicode and was taken to be Windows-1252."""

    path: Path
    columns: list[str]
    records: list[Record]
    guessed_encoding: bool = False

    def filled(self, record: Record, column: str) -> str:
        """A cell that may not be empty."""
        if not record[column]:
            raise InputError(
                f"{self.path}, row {record.number} has nothing in the column '{column}'. "
                "Fill it in or remove the row."
            )
        return record[column]


def column_key(name: object) -> str:
    """One spelling for ``Patient ID``, ``patient-id`` and ``PATIENT_ID``."""
    return re.sub(r"[\s_-]+", "_", unicodedata.normalize("NFC", str(name)).strip().casefold())


def read_table(path: Path, *, required: Sequence[str], encoding: str | None = None, cure: str = "") -> Table:
    """Read the table whose header has the ``required`` columns. Every cell stays text.

    ``cure`` ends the message about a missing column.
    """
    wanted = [column_key(name) for name in required]
    sheet = read_sheet(
        path, begins=lambda cells: set(wanted) <= set(map(column_key, cells)), encoding=encoding
    )
    if not sheet.rows:
        raise InputError(f"{_missing_column(path, wanted, sheet.above)} {cure}".strip())
    return with_header(path, sheet)


def with_header(path: Path, sheet: Sheet) -> Table:
    """Name the cells of a sheet by its first row."""
    header, *rows = sheet.rows
    keys = [column_key(cell) for cell in header.cells]
    columns = [key for key in keys if key]
    if repeated := [key for key, count in Counter(columns).items() if count > 1]:
        raise InputError(f"{path}, row {header.number} names the column '{repeated[0]}' twice. Rename one.")
    records = []
    for number, cells in rows:
        if len(cells) > len(keys):
            raise InputError(
                f"{path}, row {number} has {len(cells)} cells but the header has {len(keys)}. "
                "Put quotes around a cell that holds the separator, or name the extra column."
            )
        if cells == header.cells:  # repeated where files were joined
            continue
        record = Record(zip(keys, cells + [""] * (len(keys) - len(cells)), strict=True))
        record.pop("", None)
        record.number = number
        records.append(record)
    return Table(path, columns, records, sheet.guessed_encoding)


def _missing_column(path: Path, wanted: list[str], top: list[Row]) -> str:
    if not top:
        return f"{path} is empty. It needs a header with {' and '.join(wanted)}, and a row for each item."
    headers = {row.number: [column_key(cell)[:60] for cell in row.cells if cell] for row in top}
    number = max(headers, key=lambda at: (len(set(wanted) & set(headers[at])), len(headers[at])))
    absent = next(name for name in wanted if name not in headers[number])
    return f"{path} has no column '{absent}' in its header (row {number}). {suggest(absent, headers[number])}"
