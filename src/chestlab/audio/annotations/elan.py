"""ELAN's Tab-delimited Text, with a row for each annotation or a column for each tier."""

import re

from chestlab import tables
from chestlab.audio.annotations.grid import Grid, rows_by_document
from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.annotations.times import are_durations, are_whole, is_time, value

_PER_SECOND = {"ss.msec": 1, "hh:mm:ss.ms": 1, "msec": 1000}
_TIME_COLUMN = re.compile(r"(.+)_(ss\.msec|hh:mm:ss\.ms|msec|pal|pal_?50(fps)?|ntsc)")
_ROLES = ("begin_time", "end_time", "duration")
_TIMECODE = re.compile(r"\d+:\d\d:\d\d[:;]\d\d")
_FILES = ("file_path", "file")


def has_header(keys: list[str]) -> bool:
    """The names of the times are translated, and those of their formats are not."""
    found = [time for key in keys if (time := _TIME_COLUMN.fullmatch(key))]
    return any(time[1] in _ROLES[:2] or "." in time[2] for time in found)


def read_tier_columns(source: LabelFile, sheet: tables.Sheet) -> None:
    names = {row.number: name for row, name in rows_by_document(source, sheet)}
    kept = [row for row in sheet.rows if row.number in names]
    table = tables.with_header(source.path, sheet._replace(rows=kept))
    columns, per_second = _time_columns(source, table.columns)
    if len(columns) == len(_ROLES) and not are_durations(*(table.cells(columns[role]) for role in _ROLES)):
        raise source.error("has a duration that is not its end less its begin. Export it again from ELAN.")
    read_time = source.time if per_second == 1 else source.count
    tiers = [key for key in table.columns if key not in _FILES and not _TIME_COLUMN.fullmatch(key)]
    if "tier" in tiers:  # a header that someone gave to the form with a row for each annotation
        tiers = [key for key in tiers if key not in ("tier", "participant")]
    for record in table.records:
        place = f"row {record.number}"
        name = next(filter(None, map(record.get, _FILES)), names[record.number]).removesuffix(".eaf")
        time = {role: read_time(place, record[column]) / per_second for role, column in columns.items()}
        begin = time["begin_time"] if "begin_time" in time else time["end_time"] - time["duration"]
        duration = time["end_time"] - begin if "end_time" in time else time["duration"]
        for label in list(filter(None, map(record.get, tiers))) or [record.get("tier", "")]:
            source.add_lasting(place, begin, duration, label, name)


def _time_columns(source: LabelFile, keys: list[str]) -> tuple[dict[str, str], int]:
    for form, per_second in _PER_SECOND.items():
        found = {time[1]: key for key in keys if (time := _TIME_COLUMN.fullmatch(key)) and time[2] == form}
        if len(found) == len(_ROLES) and found.keys() != set(_ROLES):
            found = dict(zip(_ROLES, found.values(), strict=True))
        if len(found) > 1 and found.keys() <= set(_ROLES):
            return found, per_second
    raise source.error(
        "lacks a start or an end. In ELAN, export Begin Time, End Time and Duration as ss.msec."
    )


def matches(grid: Grid) -> bool:
    """Tier and participant, if exported; begin, end and duration, each in every chosen format; the text."""
    if (first := _first_time(grid)) is None or len(grid.columns) < 4:
        return False
    return first > 0 or _formats(grid, first) > 1 or _has_durations(grid, first, 1)


def read_rows(source: LabelFile, grid: Grid) -> None:
    first = _first_time(grid) or 0
    formats = _formats(grid, first)
    end, timed = first + formats, _has_durations(grid, first, formats)
    text = end + formats * (1 + timed)
    if not timed and grid.has_times(text) and (first == formats == 1 or text + 1 < len(grid.columns)):
        raise source.error(
            "has a number after its times that is not the duration, and could be a label or a score. "
            "Add a header that names the columns start, end and label."
        )
    if first == formats == 1 and not timed:
        source.warn("was read as ELAN's tier, start, end and label. If its columns are others, add a header.")
    spans = [(source.time(place, a), source.time(place, b)) for place, _, a, b in grid.rows(first, end)]
    # ELAN gives seconds a decimal point, but a spreadsheet drops it from whole ones.
    in_ms = are_whole(grid.column(first) + grid.column(end)) and any(b - a >= 50 for a, b in spans)
    for (place, name, tier, label), span in zip(grid.rows(0, text), spans, strict=True):
        begin, stop = (time / 1000 if in_ms else time for time in span)
        source.add(place, begin, stop, label or (tier if first else ""), name)
    grid.pass_over(source, text + 1)


def _first_time(grid: Grid) -> int | None:
    top = [column[0] for column in grid.columns]
    return next((at for at in range(min(3, len(top) - 1)) if is_time(top[at]) and top[at + 1]), None)


def _formats(grid: Grid, first: int) -> int:
    """How many columns give the begin time: as a clock, in seconds, in milliseconds or as a time code."""
    count = 1
    while count < 4 and all(_restates(a, b) for _, _, a, b in grid.rows(first, first + count)):
        count += 1
    return count


def _restates(time: str, other: str) -> bool:
    if not is_time(time) or not is_time(other):
        return bool(_TIMECODE.fullmatch(other))
    in_ms = are_whole([other]) and round(1000 * value(time)) == value(other)
    return in_ms or (":" in time and ":" not in other and abs(value(time) - value(other)) < 1e-6)


def _has_durations(grid: Grid, first: int, formats: int) -> bool:
    return are_durations(*(grid.column(first + step * formats) for step in range(3)))
