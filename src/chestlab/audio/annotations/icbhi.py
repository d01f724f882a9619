"""ICBHI 2017's label files: a breath's start and end, then whether it has crackles and wheezes."""

from chestlab.audio.annotations.grid import Grid
from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.annotations.times import value

# The last is spelt as SPRSound spells it, so that one list of classes serves both.
_LABELS = {("0", "0"): "normal", ("1", "0"): "crackle", ("0", "1"): "wheeze", ("1", "1"): "wheeze+crackle"}


def labels(crackles: list[str], wheezes: list[str]) -> list[str]:
    """Empty where a row's cells are not both 0 or 1."""
    pairs = zip(crackles, wheezes, strict=True)
    return [_LABELS.get((a.removesuffix(".0"), b.removesuffix(".0")), "") for a, b in pairs]


def matches(grid: Grid) -> bool:
    if len(grid.columns) != 4 or not grid.has_times(0, 1) or not all(labels(*grid.columns[2:])):
        return False
    return any(value(start) < value(end) for _, _, start, end in grid.rows(0, 1))


def read(source: LabelFile, grid: Grid) -> None:
    for (place, name, start, end), label in zip(grid.rows(0, 1), labels(*grid.columns[2:]), strict=True):
        source.add(place, value(start), value(end), label, name)
