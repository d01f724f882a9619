"""A table with a header, as records of text."""

import re
import unicodedata
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from pathlib import Path

from chestlab.errors import InputError, suggest
from chestlab.tables.rows import Row, Sheet, read_sheet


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


def _under(header: list[str], path: Path, encoding: str | None) -> Table:
    sheet = read_sheet(path, begins=lambda cells: len(cells) >= min(2, len(header)), encoding=encoding)
    if not sheet.rows:
        raise InputError(f"{path} has no row with cells for {', '.join(header)}. Check the file.")
    # One cell above the rest is a title, unless it is like an id or a file: then the row's others are empty.
    short = [row for row in sheet.above if re.fullmatch(r"\S*[\d.]\S*", " ".join(row.cells))]
    titles = [row for row in sheet.above if row not in short]
    return with_header(path, sheet._replace(rows=[Row(0, header), *short, *sheet.rows], above=titles))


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
