"""ICBHI 2017's label files: a breath's start and end, then whether it has crackles and wheezes."""

from chestlab.audio.annotations.grid import Grid
from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.annotations.times import value

# The last is spelt as SPRSound spells it, so that one list of classes serves both.
LABELS = {("0", "0"): "normal", ("1", "0"): "crackle", ("0", "1"): "wheeze", ("1", "1"): "wheeze+crackle"}


def matches(grid: Grid) -> bool:
    flags = list(zip(grid.column(2), grid.column(3), strict=True))
    if len(grid.columns) != 4 or not grid.has_times(0, 1) or not all(pair in LABELS for pair in flags):
        return False
    return any(value(start) < value(end) for _, _, start, end in grid.rows(0, 1))


def read(source: LabelFile, grid: Grid) -> None:
    for place, name, start, end, crackles, wheezes in grid.rows(0, 1, 2, 3):
        source.add(place, value(start), value(end), LABELS[crackles, wheezes], name)
