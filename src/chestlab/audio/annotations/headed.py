"""Any table whose header names a start, and an end or a duration."""

import re
from typing import NamedTuple

from chestlab import tables
from chestlab.audio.annotations import icbhi
from chestlab.audio.annotations.columns import file_column, label_column
from chestlab.audio.annotations.source import LabelFile

_UNIT = r"(_?time)?(_?[(\[]?((s|secs?|seconds)|(?P<ms>ms|msec|millis(econds)?)|(?P<samples>samples?))[)\]]?)?"
_START = re.compile(rf"(event_|segment_|t_?)?(start|begin|onset|from|tmin|xmin){_UNIT}")
_END = re.compile(rf"(event_|segment_|t_?)?(end|stop|offset|to|tmax|xmax){_UNIT}")
_DURATION = re.compile(rf"(duration|dur|length){_UNIT}")
_ICBHI_FLAGS = re.compile(r"crackles?"), re.compile(r"wheezes?")


class _Times(NamedTuple):
    start: re.Match[str] | None
    end: re.Match[str] | None
    duration: re.Match[str] | None


def matches(keys: list[str]) -> bool:
    start, end, duration = _times(keys)
    return bool(start and (end or duration))


def read(source: LabelFile, sheet: tables.Sheet) -> None:
    table = tables.with_header(source.path, sheet)
    start, end, duration = found = _times(table.columns)
    assert start
    others = [column for column in table.columns if column not in (time.string for time in found if time)]
    file = file_column(source, table, others)
    labels = _labels(source, table, [column for column in others if column != file])
    for record, label in zip(table.records, labels, strict=True):
        place, name = f"row {record.number}", table.filled(record, file) if file else ""
        if name and not label and not any(record[time.string] for time in found if time):
            source.events.setdefault(name, [])  # the way to list a recording that has no events
        elif end:
            source.add(place, _seconds(source, record, start), _seconds(source, record, end), label, name)
        elif duration:
            source.add_lasting(
                place, _seconds(source, record, start), _seconds(source, record, duration, start), label, name
            )


def _times(keys: list[str]) -> _Times:
    return _Times(
        *(next(filter(None, map(role.fullmatch, keys)), None) for role in (_START, _END, _DURATION))
    )


def _labels(source: LabelFile, table: tables.Table, candidates: list[str]) -> list[str]:
    crackles, wheezes = (next(filter(flag.fullmatch, candidates), "") for flag in _ICBHI_FLAGS)
    if len(candidates) == 2 and all(found := icbhi.labels(table.cells(crackles), table.cells(wheezes))):
        return found
    return table.cells(label_column(source, table, candidates))


def _seconds(
    source: LabelFile, record: tables.Record, column: re.Match[str], start: re.Match[str] | None = None
) -> float:
    """A bare ``duration`` is in the unit of the ``start``."""
    place, cell = f"row {record.number}", record[column.string]
    unit = start if start and column.string == column[1] else column
    if unit["ms"] or unit["samples"]:
        return source.count(place, cell) / (1000 if unit["ms"] else source.rate())
    return source.time(place, cell)
