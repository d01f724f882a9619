"""Sonic Visualiser's layers of regions, notes and boxes: as CSV or text, and as XML (.svl)."""

import re
from xml.etree.ElementTree import Element

from chestlab import tables
from chestlab.audio.annotations import headed
from chestlab.audio.annotations.columns import file_column, label_column
from chestlab.audio.annotations.grid import Grid
from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.annotations.times import are_durations, are_whole, value

_ITS_SECONDS = re.compile(r"\d+[.,]\d{9}")  # it writes every time to the nanosecond, and no value so
_INSTANTS = "holds instants, which have no length. In Sonic Visualiser, export a layer of regions."
_OWN_COLUMNS = {"time", "frame", "duration", "value", "pitch", "level", "extent_start", "extent_end"}
_OWN_COLUMNS |= {"start", "end", "startframe", "endframe"}


def has_header(keys: list[str]) -> bool:
    is_layer = ("time" in keys or "frame" in keys) and not headed.matches(keys)
    return (is_layer and not {"duration", "value", "label"}.isdisjoint(keys)) or "extent_start" in keys


def read_table(source: LabelFile, sheet: tables.Sheet) -> None:
    table = tables.with_header(source.path, sheet)
    first = next((key for key in ("time", "frame", "start", "startframe") if key in table.columns), None)
    second = next((key for key in ("duration", "end", "endframe") if key in table.columns), None)
    if first is None or second is None:
        raise source.error(_INSTANTS)
    rate = source.rate() if first.endswith("frame") else 1
    others = [column for column in table.columns if column not in _OWN_COLUMNS]
    file = file_column(source, table, others)
    label = label_column(source, table, [column for column in others if column != file])
    add = source.add_lasting if second == "duration" else source.add
    for record in table.records:
        place, name = f"row {record.number}", table.filled(record, file) if file else ""
        start, other = (source.time(place, record[column]) / rate for column in (first, second))
        add(place, start, other, record.get(label, ""), name)


def matches(grid: Grid) -> bool:
    """Time, value, duration and label, where the second column cannot be taken for the end."""
    if not grid.places or not grid.has_times(0, 1):
        return False
    if _has_its_seconds(grid, 0):
        return not _has_its_seconds(grid, 1) or grid.has_times(2, 3)
    starts, values, durations = map(grid.column, range(3))
    if not grid.has_times(2) or are_whole(starts) or are_durations(starts, values, durations):
        return False
    if len(grid.columns) == 3:  # the third may be a label, such as a state's number
        return are_whole(values) and any(value(duration) % 1 for duration in durations)
    return are_whole(values) or any(value(b) < value(a) for a, b in zip(starts, values, strict=True))


def read_columns(source: LabelFile, grid: Grid) -> None:
    if not grid.has_times(2) or (
        _has_its_seconds(grid, 0) and are_whole(grid.column(2)) and not grid.has_times(3)
    ):
        raise source.error(_INSTANTS)
    is_boxes = _has_its_seconds(grid, 1) and grid.has_times(3)  # start, end and two frequencies
    has_level = grid.has_times(3) and len(grid.columns) > 4  # as notes have
    text = 4 if is_boxes or has_level else 3
    add = source.add if is_boxes else source.add_lasting
    for place, name, start, other, label in grid.rows(0, 1 if is_boxes else 2, text):
        add(place, value(start), value(other), label, name)
    grid.pass_over(source, text + 1)


def _has_its_seconds(grid: Grid, index: int) -> bool:
    return all(map(_ITS_SECONDS.fullmatch, grid.column(index)))


def read_layer(source: LabelFile, root: Element) -> None:
    rates = {model.get("dataset"): model.get("sampleRate", "") for model in root.iter("model")}
    has_instants = False
    for dataset in root.iter("dataset"):
        rate = rates.get(dataset.get("id"), "")
        if not re.fullmatch(r"[1-9]\d{0,8}(\.\d+)?", rate) or dataset.find("row") is not None:
            raise source.error("has a layer with no sample rate, or of no events. Export a layer of regions.")
        for number, point in enumerate(dataset.iter("point"), 1):
            if "duration" not in point.attrib:
                has_instants = True
                continue
            place = f"point {number}"
            start, duration = (
                source.time(place, point.get(key)) / float(rate) for key in ("frame", "duration")
            )
            source.add_lasting(place, start, duration, point.get("label", "").strip())
    if has_instants and not source.events:
        raise source.error(_INSTANTS)
    if has_instants:
        source.warn("has a layer of instants, which have no length and are passed over.")
