"""A pandas DataFrame as a table of text, equal to the one that a file of it would give."""

from typing import TYPE_CHECKING, Any

from chestlab.errors import InputError
from chestlab.tables.rows import Row, Sheet, tidy_rows
from chestlab.tables.table import Table, with_header

if TYPE_CHECKING:
    import pandas as pd


def from_frame(frame: "pd.DataFrame", *, name: str = "The DataFrame") -> Table:
    """An index with a name is a column. Rows are numbered by position, from 0 as for ``iloc``."""
    import pandas as pd

    if not isinstance(frame, pd.DataFrame):
        raise InputError(f"Expected a pandas DataFrame, and got a {type(frame).__name__}.")
    if levels := [level for level in frame.index.names if level is not None and level not in frame.columns]:
        frame = frame.reset_index(levels)
    if frame.columns.empty:
        raise InputError(f"{name} has no columns.")
    columns = [
        ["" if missing else _text(value) for value, missing in zip(column.array, column.isna(), strict=True)]
        for _, column in frame.items()
    ]
    rows = tidy_rows(enumerate(map(list, zip(*columns, strict=True))))
    return with_header(name, Sheet([Row(0, list(map(str, frame.columns))), *rows], [], False))


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ";".join(map(_text, value))
    # One missing value makes floats of a whole column of ids.
    is_whole = not isinstance(value, int) and hasattr(value, "is_integer") and value.is_integer()
    return str(int(value) if is_whole else value)
