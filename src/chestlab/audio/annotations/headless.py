"""Tables with no header, which are told apart by the shape of their columns."""

from chestlab.audio.annotations import elan, icbhi, sonic_visualiser
from chestlab.audio.annotations.grid import Grid
from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.annotations.times import are_whole, is_time


def read(source: LabelFile, grid: Grid) -> None:
    if icbhi.matches(grid):
        icbhi.read(source, grid)
    elif sonic_visualiser.matches(grid):
        sonic_visualiser.read_columns(source, grid)
    elif elan.matches(grid):
        elan.read_rows(source, grid)
    else:
        _read_plain(source, grid)


def _read_plain(source: LabelFile, grid: Grid) -> None:
    """Start, end and label, as Audacity and CirCor have them; or the label first, as HF_Lung has."""
    _refuse_lookalikes(source, grid)
    order = (0, 1, 2) if all(map(is_time, grid.column(0)[:1] + grid.column(1)[:1])) else (1, 2, 0)
    for place, name, start, end, label in grid.rows(*order):
        source.add(place, source.time(place, start), source.time(place, end), label, name)
    grid.pass_over(source, 3)


def _refuse_lookalikes(source: LabelFile, grid: Grid) -> None:
    if len(grid.columns) > 3 and grid.has_times(0, 1, 2):
        raise source.error(
            "has three or more numbers in a row and no header, so it is not clear which are the start and "
            "the end. Add a header, such as start,end,score,label or time,value,duration,label."
        )
    ends = grid.column(1)
    if len(ends) > 2 and len(set(ends)) == 1 and are_whole(ends) and not are_whole(grid.column(0)):
        raise source.error(
            f"has {ends[0]} in every row's second column, as files of instants have a value or a colour. "
            "Export regions; or if that is each event's end, add the header start,end,label."
        )
