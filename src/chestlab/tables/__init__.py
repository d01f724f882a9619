"""Tables as people and spreadsheets save them, and CSV that is safe to open in one."""

from chestlab.tables.aligning import aligned
from chestlab.tables.export import to_csv
from chestlab.tables.frames import from_frame
from chestlab.tables.headers import read_table
from chestlab.tables.rows import Row, Sheet, read_sheet
from chestlab.tables.table import (
    MissingColumnError,
    Record,
    Table,
    column_key,
    columns_like,
    require_columns,
    with_header,
)
from chestlab.tables.text import read_text

__all__ = [
    "MissingColumnError",
    "Record",
    "Row",
    "Sheet",
    "Table",
    "aligned",
    "column_key",
    "columns_like",
    "from_frame",
    "read_sheet",
    "read_table",
    "read_text",
    "require_columns",
    "to_csv",
    "with_header",
]
