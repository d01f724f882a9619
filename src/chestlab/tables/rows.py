"""Finding the rows of a table in a file, whatever separates its cells and stands above it."""

import csv
import itertools
import unicodedata
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import NamedTuple

from chestlab import limits
from chestlab.errors import InputError, suggest
from chestlab.tables.export import unescape
from chestlab.tables.text import decode, read_bytes
from chestlab.tables.workbook import worksheets

_SEPARATORS = "\t;,|"
_MAX_TITLE_ROWS = 50
_BLANKS = " \t\n\v\f\u00a0\u2007\u2009\u202f\u3000\u200b\u200e\u200f\u202a\u202c\u2060"


class Row(NamedTuple):
    """Trimmed cells, up to the last that holds something. ``number`` is what an editor shows."""

    number: int
    cells: list[str]


class Sheet(NamedTuple):
    """The rows of a table, and the non-empty rows ``above`` it. With no table, all is ``above``."""

    rows: list[Row]
    above: list[Row]
    guessed_encoding: bool
    other_worksheets: Sequence[str] = ()  # the titles of those that hold something and were not read


def read_sheet(
    path: Path,
    *,
    begins: Callable[[list[str]], bool],
    encoding: str | None = None,
    informal: bool = False,
    worksheet: str | None = None,
) -> Sheet:
    """Read CSV, TSV or xlsx, told apart by content, from the first row that ``begins`` accepts.

    Parameters
    ----------
    begins
        Recognises the header or first row, and with that the separator or the worksheet.
    encoding
        Of a text file that is not Unicode.
    informal
        As label files are: between tabs a lone quotation mark is text, and where spaces separate
        the cells, the third runs to the end of the line.
    worksheet
        The title of the only one to look in.
    """
    raw, guessed = read_bytes(path), False
    readings: Iterable[Iterator[Row]]
    book: dict[str, Iterator[Row]] = {}
    if raw.startswith(b"PK\x03\x04"):
        book = _filled_worksheets(raw, path, worksheet)
        readings = book.values()
    elif worksheet is not None:
        raise InputError(f"{path} is not an .xlsx workbook, so it has no worksheet '{worksheet}'.")
    elif raw.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError(f"{path} is an old .xls or a locked workbook. Save it as plain .xlsx or CSV.")
    else:
        content, guessed = decode(raw, path, encoding)
        readings = _text_readings(content, path, informal)

    tops: list[list[Row]] = []
    for rows in readings:
        above: list[Row] = []
        tops.append(above)
        for row in itertools.islice(rows, _MAX_TITLE_ROWS):
            if begins(row.cells):
                rest = list(itertools.islice(rows, limits.MAX_TABLE_ROWS + 1))
                if len(rest) > limits.MAX_TABLE_ROWS:
                    raise _too_long(path)
                others = [title for title, other in book.items() if other is not rows]
                return Sheet([row, *rest], above, guessed, others)
            above.append(row)
    return Sheet([], max(tops, key=lambda top: sum(len(row.cells) for row in top), default=[]), guessed)


def _filled_worksheets(raw: bytes, path: Path, only: str | None) -> dict[str, Iterator[Row]]:
    book: dict[str, Iterator[Row]] = {}
    for title, cells in worksheets(raw, path).items():
        rows = tidy_rows(enumerate(cells, 1))
        if first := next(rows, None):
            book[title] = itertools.chain([first], rows)
    if only is not None and only not in book:
        raise InputError(f"{path} has no worksheet '{only}' with anything in it. {suggest(only, book)}")
    return book if only is None else {only: book[only]}


def _text_readings(content: str, path: Path, informal: bool) -> Iterator[Iterator[Row]]:
    if content.count("\n") > 2 * limits.MAX_TABLE_ROWS:
        raise _too_long(path)
    lines = [f"{line}\n" for line in content.split("\n")]
    present = [separator for separator in _SEPARATORS if separator in content[:100_000]]
    # The separator on most lines goes first, so that one in a title or a comment does not mislead.
    present.sort(key=lambda separator: -sum(separator in line for line in lines[:200]))
    for separator in present or ",":
        if informal and separator == "\t":
            yield tidy_rows(
                (number, list(map(_unquoted, line.split("\t")))) for number, line in enumerate(lines, 1)
            )
        else:
            yield tidy_rows(_split(lines, separator, path))
    if informal:
        yield tidy_rows((number, line.split(maxsplit=2)) for number, line in enumerate(lines, 1))
    elif not present:
        yield tidy_rows(_split([f"{line.strip()}\n" for line in lines], " ", path))


def _unquoted(cell: str) -> str:
    text = cell.strip()
    return text[1:-1].replace('""', '"') if len(text) > 1 and text[0] == text[-1] == '"' else text


def _split(lines: list[str], separator: str, path: Path) -> Iterator[tuple[int, list[str]]]:
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True)
    done = 0
    try:
        for cells in reader:
            if reader.line_num > done + 1:
                # A quote left open would swallow the rows below it. Strictness elsewhere would
                # refuse harmless things, such as a space after a closing quote.
                spanned = lines[done : reader.line_num]
                list(csv.reader(spanned, delimiter=separator, skipinitialspace=True, strict=True))
            yield done + 1, cells
            done = reader.line_num
    except csv.Error as error:
        raise InputError(
            f'{path}, row {done + 1} has a quotation mark (") that is not closed, or a huge cell. '
            "Close or remove it."
        ) from error


def tidy_rows(rows: Iterable[tuple[int, list[str]]]) -> Iterator[Row]:
    """The rows that hold something, from the number and raw cells of each."""
    for number, raw in rows:
        cells = [cell.strip(_BLANKS) for cell in raw]
        joined = "".join(cells)
        if "'" in joined or not joined.isascii():
            cells = [unicodedata.normalize("NFC", unescape(cell)) for cell in cells]
        if joined:
            while not cells[-1]:
                cells.pop()
            yield Row(number, cells)


def _too_long(path: Path) -> InputError:
    return InputError(f"{path} has over {limits.MAX_TABLE_ROWS:,} rows. Check the path, or split it.")
