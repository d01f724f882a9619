"""A table with a header, as records of text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from chestlab.errors import InputError, suggest
from chestlab.tables.rows import Sheet


class MissingColumnError(InputError):
    """The ``problem`` stands apart from the general cure, for a caller who knows a better one."""

    def __init__(self, problem: str, cure: str) -> None:
        super().__init__(problem, cure)
        self.problem = problem

    def __str__(self) -> str:
        return " ".join(self.args).strip()


class Record(dict[str, str]):
    """A row's cells by `column_key`, with its row ``number`` for messages."""

    number: int


@dataclass(frozen=True)
class Table:
    """Records under named columns.

    Parameters
    ----------
    path
        Its file, or what messages call a table that has none.
    guessed_encoding
        True if the file is not Unicode and was taken to be Windows-1252.
    header
        The row that names the columns, as written.
    notes
        What the file holds beside the table, and was passed over.
    """

    path: Path | str
    columns: list[str]
    records: list[Record]
    guessed_encoding: bool = False
    header: Sequence[str] = ()
    notes: Sequence[str] = ()
    other_worksheets: Sequence[str] = ()

    @property
    def name(self) -> str:
        return Path(self.path).name

    def cells(self, column: str) -> list[str]:
        """A column from top to bottom; empty cells if there is none."""
        return [record.get(column, "") for record in self.records]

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


def columns_like(name: str, columns: Sequence[str]) -> list[str]:
    """The column of this name, or else those that it matches as a glob such as ``rec_*``."""
    return [name] if name in columns else [column for column in columns if fnmatchcase(column, name)]


def require_columns(table: Table, names: Sequence[str], cure: str = "") -> None:
    for name in names:
        if not columns_like(name, table.columns):
            raise MissingColumnError(
                f"{table.path} has no column '{name}'.", f"{suggest(name, table.columns)} {cure}"
            )


def with_header(path: Path | str, sheet: Sheet) -> Table:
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
    notes = _passed_over(Path(path).name, sheet)
    return Table(path, columns, records, sheet.guessed_encoding, header.cells, notes, sheet.other_worksheets)


def _passed_over(name: str, sheet: Sheet) -> list[str]:
    header, *rows = sheet.rows
    notes = []
    if above := [row for row in sheet.above if not row.cells[0].startswith("sep=")]:
        notes.append(
            f"{name} has {len(above)} row(s) above its table, which were passed over: "
            f"'{' '.join(above[0].cells)[:60]}'."
        )
    for place, title in enumerate(header.cells):
        if not title and any(any(row.cells[place : place + 1]) for row in rows):
            notes.append(f"Column {place + 1} of {name} has no name, and was passed over.")
    return notes
