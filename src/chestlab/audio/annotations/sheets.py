"""Label files that are tables: finding the rows, and whose columns they have."""

import re
from itertools import pairwise

from chestlab import limits, tables
from chestlab.audio.annotations import elan, headed, headless, label_studio, raven, sonic_visualiser
from chestlab.audio.annotations.grid import Grid, is_comment
from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.annotations.times import is_time

# The first that knows a header reads the table.
_HEADED = (
    (raven.matches, raven.read),
    (elan.has_header, elan.read_tier_columns),
    (label_studio.has_header, label_studio.read_table),
    (sonic_visualiser.has_header, sonic_visualiser.read_table),
    (headed.matches, headed.read),
)


def read(source: LabelFile, text: str) -> None:
    """``text`` is empty for a workbook."""
    sheet = tables.read_sheet(source.path, begins=_begins, informal=True)
    _check_titles(source, sheet)
    if not sheet.rows:
        return
    if sheet.other_worksheets:
        source.warn(f"has other worksheets, which are passed over: {', '.join(sheet.other_worksheets)}.")
    header, *rows = sheet.rows
    if reader := next((reader for matches, reader in _HEADED if matches(_keys(header.cells))), None):
        if any(
            cell and not title for row in rows for title, cell in zip(header.cells, row.cells, strict=False)
        ):
            source.warn("has a column with no name, which is passed over.")
        reader(source, sheet)
    else:
        _check_for_unknown_header(source, sheet)
        headless.read(source, Grid.of(source, sheet, text))
    _check_that_times_are_seconds(source)


def _keys(cells: list[str]) -> list[str]:
    return [key for cell in cells if (key := tables.column_key(cell))]


def _begins(cells: list[str]) -> bool:
    if any(is_time(first) and is_time(second) for first, second in pairwise(cells[:4])):
        return not is_comment(cells)
    return any(matches(_keys(cells)) for matches, _ in _HEADED)


def _check_titles(source: LabelFile, sheet: tables.Sheet) -> None:
    """A title may stand above the table, but a broken first row must not pass for one."""
    for number, cells in sheet.above:
        if is_comment(cells) and (sheet.rows or not any(map(is_time, cells[1:3]))):
            continue
        if not sheet.rows or re.match(r"[-+.,]?\d", cells[0]) or any(map(is_time, cells[1:4])):
            raise source.error(
                f"is not a start time, an end time and a label: '{' '.join(cells)[:60]}'. Each event needs "
                "two times in seconds, or the table a header with start, end and label.",
                f"row {number}",
            )


def _check_for_unknown_header(source: LabelFile, sheet: tables.Sheet) -> None:
    """Taken by position, a column of durations or milliseconds would be misread in silence."""
    if sheet.above:
        number, cells = sheet.above[-1]
        if len(cells) >= min(3, len(sheet.rows[0].cells)) and not is_comment(cells):
            raise source.error(
                f"has unknown columns: {', '.join(cells)[:60]}. "
                "Name them start, end and label, with times in seconds.",
                f"row {number}",
            )


def _check_that_times_are_seconds(source: LabelFile) -> None:
    """Whole numbers that lie far beyond the recording's end are counts of some smaller unit."""
    events = [event for found in source.events.values() for event in found]
    if not events or any(event.start % 1 or event.end % 1 for event in events):
        return
    latest = max(event.end for event in events)
    stated = source.header.seconds if len(source.events) == 1 and source.header else None
    cure = "For another unit, give it the header start_ms,end_ms,label or start_sample,end_sample,label."
    if latest > (10 * stated + 10 if stated else limits.MAX_SECONDS):
        raise source.error(f"has times up to {latest:.0f}, too late to be seconds of the recording. {cure}")
    if not stated and all(event.duration >= 50 for event in events):
        source.warn(f"has only long events at whole numbers, which were read as seconds. {cure}")
