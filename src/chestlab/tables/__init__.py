"""Tables as people and spreadsheets save them, and CSV that is safe to open in one."""

from chestlab.tables.export import to_csv
from chestlab.tables.rows import Row, Sheet, read_sheet
from chestlab.tables.table import Record, Table, column_key, read_table, with_header
from chestlab.tables.text import read_text

__all__ = [
    "Record",
    "Row",
    "Sheet",
    "Table",
    "column_key",
    "read_sheet",
    "read_table",
    "read_text",
    "to_csv",
    "with_header",
]
