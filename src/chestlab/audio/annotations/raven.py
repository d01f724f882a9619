"""Raven's selection tables."""

import re

from chestlab import tables
from chestlab.audio.annotations.columns import cells, file_column, label_column
from chestlab.audio.annotations.source import LabelFile

_BEGIN, _END, _DELTA, _OFFSET = "begin_time_(s)", "end_time_(s)", "delta_time_(s)", "file_offset_(s)"
_FILES = ("begin_path", "begin_file")
# Raven's own columns. Most of its measurements end in a unit.
_MEASUREMENT = re.compile(
    r"selection|view|channel|(begin|end)_(file|path|date|hour|clock_time|date_time)|.*_rel(\.|ative)"
    r"|.*\((s|hz|khz|db.*|u|bits|samples|frames|hz/ms|%)\)|pfc_.*"
)


def matches(keys: list[str]) -> bool:
    return _BEGIN in keys and not {"selection", "view", *_FILES}.isdisjoint(keys)


def read(source: LabelFile, sheet: tables.Sheet) -> None:
    table = tables.with_header(source.path, sheet)
    if _END not in table.columns and _DELTA not in table.columns:
        raise source.error("has no End Time (s). In Raven, add that measurement and save the table again.")
    own = [column for column in table.columns if not _MEASUREMENT.fullmatch(column)]
    sequence = next((column for column in _FILES if column in table.columns and cells(table, column)), "")
    if sequence and _OFFSET not in table.columns and len(set(cells(table, sequence))) > 1:
        raise source.error(
            "covers a sequence of files, and its times count from the first. "
            "In Raven, add the measurement File Offset (s) and save the table again."
        )
    file = sequence or file_column(source, table, own)
    label = label_column(source, table, [column for column in own if column != file])

    # A selection has a row for each view and channel that shows it.
    selections: dict[tuple[str, ...], list[tables.Record]] = {}
    for record in table.records:
        key = tuple(record.get(column, "") for column in ("selection", file, _BEGIN, _END))
        selections.setdefault(key, []).append(record)
    for records in selections.values():
        name = table.filled(records[0], file) if file else ""
        for text in dict.fromkeys(filter(None, (record.get(label) for record in records))) or [""]:
            _add(source, records[0], text, name)


def _add(source: LabelFile, record: tables.Record, label: str, name: str) -> None:
    place = f"row {record.number}"
    begin = source.time(place, record[_BEGIN])
    end = source.time(place, record[_END]) if _END in record else begin + source.time(place, record[_DELTA])
    offset = source.time(place, record[_OFFSET]) if _OFFSET in record else begin
    if abs(offset - begin) < 0.001:  # Raven rounds the offset, and not the times
        offset = begin
    elif not name:
        raise source.error(
            "is in a later file of a sequence. In Raven, add the measurement Begin File.", place
        )
    if record.get("end_file", "") not in ("", record.get("begin_file", record.get("end_file"))):
        source.warn(
            "has a selection that runs on into the next file. It is kept in the file where it begins."
        )
    source.add_lasting(place, offset, end - begin, label, name)
