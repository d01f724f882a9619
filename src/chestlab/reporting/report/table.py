"""A table that the page shows and that an export writes as CSV."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import pandas as pd

from chestlab.metrics.bootstrap import Estimate, flat

Cell = str | int | float | Estimate | None
Row = dict[str, Cell]
UNDEFINED = "\N{EN DASH}"


@dataclass(frozen=True)
class Table:
    """``styles`` has a CSS class for each row, if any has one."""

    title: str
    rows: Sequence[Row]
    note: str = ""
    styles: Sequence[str] = ()

    @property
    def columns(self) -> list[str]:
        return list(dict.fromkeys(name for row in self.rows for name in row))

    def frame(self) -> pd.DataFrame:
        """Unrounded, with an interval's ends in columns of their own."""
        spread = {name for row in self.rows for name, cell in row.items() if isinstance(cell, Estimate)}
        blank, rows = Estimate(math.nan, math.nan, math.nan), []
        for row in self.rows:
            cells: Row = {}
            for name in self.columns:
                cell = row.get(name)
                estimate = cell if isinstance(cell, Estimate) else blank
                cells |= flat({name: estimate}) if name in spread else {name: cell}
            rows.append(cells)
        return pd.DataFrame(rows, dtype=object)


def shown(cell: Cell) -> str:
    if isinstance(cell, Estimate):
        # Rounding must not make a point of an interval, as it would of an NPV near 1.
        digits = next((n for n in (3, 4, 5) if round(cell.low, n) != round(cell.high, n)), 6)
        return (
            UNDEFINED
            if math.isnan(cell.value)
            else "{} ({} to {})".format(*(_number(x, digits) for x in cell))
        )
    if isinstance(cell, float):
        return _number(cell, 3)
    return UNDEFINED if cell is None else str(cell)


def _number(value: float, digits: int) -> str:
    if not math.isfinite(value):
        return UNDEFINED if math.isnan(value) else "\N{INFINITY}"
    return f"{value:z.{digits if abs(value) < 10 else 1}f}"


def in_words(metric: str) -> str:
    return metric.replace("_", " ").replace("auroc", "AUROC")


def heading(metric: str) -> str:
    words = in_words(metric)
    return words[0].upper() + words[1:]
