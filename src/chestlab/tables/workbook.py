"""The cells of an .xlsx workbook, as the text that its user sees."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from chestlab import limits
from chestlab.errors import InputError

_MAX_COLUMNS = 1000  # a sheet may claim all 16,384 because someone coloured a whole row


def worksheets(raw: bytes, path: Path) -> dict[str, Iterator[list[str]]]:
    """Each visible sheet's rows, the empty ones included, by its title."""
    import openpyxl

    try:
        unpacked = sum(member.file_size for member in zipfile.ZipFile(io.BytesIO(raw)).infolist())
        if unpacked <= 4 * limits.MAX_TABLE_BYTES:
            with warnings.catch_warnings():
                warnings.simplefilter("ignore")  # about styles and extensions, which are not read
                book = openpyxl.load_workbook(io.BytesIO(raw), read_only=True, data_only=True)
    except Exception as error:  # openpyxl passes on whatever its zip and XML readers raise
        raise _damaged(path) from error
    if unpacked > 4 * limits.MAX_TABLE_BYTES:
        raise InputError(f"{path} unpacks to {unpacked >> 20} MB. Save the sheet as CSV, or split it.")
    return {sheet.title: _rows(sheet, path) for sheet in book.worksheets if sheet.sheet_state == "visible"}


def _rows(sheet: Any, path: Path) -> Iterator[list[str]]:
    sheet.reset_dimensions()  # some writers state a wrong size, which would cut rows off
    try:
        for row in sheet.iter_rows():
            yield [_shown(cell) for cell in row[:_MAX_COLUMNS]]
    except Exception as error:
        raise _damaged(path) from error


def _shown(cell: Any) -> str:
    value = cell.value
    if isinstance(value, int | float) and not isinstance(value, bool) and float(value).is_integer():
        # An id such as 007 is stored as 7 with the format 000.
        width = len(cell.number_format) if re.fullmatch("0+", cell.number_format or "") else 0
        return str(int(value)).zfill(width)
    if isinstance(value, datetime.datetime) and value.time() == datetime.time():
        return value.date().isoformat()
    return "" if value is None else str(value)


def _damaged(path: Path) -> InputError:
    return InputError(f"{path} is damaged or is not an .xlsx workbook. Save it again as .xlsx or CSV.")
