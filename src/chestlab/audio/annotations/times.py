"""Times as label files write them."""

import re
from collections.abc import Iterable

_NUMBER = re.compile(r"[+-]?([0-9]{1,20}([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")
_CLOCK = re.compile(r"(?:([0-9]{1,3}):)?([0-9]{1,3}):([0-9]{1,2}(?:[.,][0-9]+)?)")
_ROUNDING_SECONDS = 0.0016  # three times that were each rounded to a millisecond


def is_time(cell: str) -> bool:
    return bool(_NUMBER.fullmatch(cell) or _CLOCK.fullmatch(cell))


def value(cell: str) -> float:
    """The number in a cell that `is_time`; of a clock time, its seconds."""
    if clock := _CLOCK.fullmatch(cell):
        hours, minutes, seconds = clock.groups("0")
        return 3600 * int(hours) + 60 * int(minutes) + float(seconds.replace(",", "."))
    return float(cell.replace(",", "."))


def are_whole(cells: Iterable[str]) -> bool:
    """Whether every cell is digits alone, as counts of milliseconds or samples are."""
    return all(cell.isascii() and cell.isdigit() for cell in cells)


def are_durations(starts: Iterable[str], ends: Iterable[str], cells: Iterable[str]) -> bool:
    """Whether each cell is its end less its start."""
    return all(
        all(map(is_time, row)) and abs(value(row[1]) - value(row[0]) - value(row[2])) < _ROUNDING_SECONDS
        for row in zip(starts, ends, cells, strict=True)
    )
