"""Files of timed events: Praat TextGrids, Audacity labels, and tables."""

import logging
import os
import re
from collections.abc import Iterable
from pathlib import Path

from chestlab import tables
from chestlab.audio.clips import Event
from chestlab.audio.textgrid import format_textgrid, parse_textgrid
from chestlab.errors import InputError, require_choice
from chestlab.files import write_text

ANNOTATION_SUFFIXES = {"audacity": ".txt", "textgrid": ".TextGrid", "csv": ".csv"}

_UNIT = r"(_?time)?(_?\(?(s|sec|seconds)\)?)?"
_COLUMNS = (
    re.compile(rf"(start|begin|onset|from|tmin|xmin){_UNIT}"),
    re.compile(rf"(end|stop|offset|to|tmax|xmax){_UNIT}"),
    re.compile(r"label|event_label|event|text|annotation|class|state|type|name"),
)
_SECONDS = re.compile(r"[+-]?([0-9]{1,20}([.,][0-9]*)?|[.,][0-9]+)([eE][+-]?[0-9]{1,2})?")
_CLOCK = re.compile(r"(?:([0-9]{1,3}):)?([0-9]{1,3}):([0-9]{1,2}(?:[.,][0-9]+)?)")


def read_annotations(path: str | os.PathLike[str], *, recording: Path | None = None) -> tuple[Event, ...]:
    """The events in a file, in order of time. The format is told by content.

    A table has the columns start, end and label, or without a header those cells in that order, or
    the label first. Times are seconds or ``hh:mm:ss.mmm``. A missing label is ``""``.
    """
    path = Path(path)
    if not _is_praat_file(path) and (by_file := _by_file(path)):
        if recording is None and len(by_file) > 1:
            raise InputError(f"{path} covers {len(by_file)} recordings. Name it with dataset.events.")
        stem = (recording or Path(next(iter(by_file)))).stem
        return tuple(sorted(e for name, events in by_file.items() if Path(name).stem == stem for e in events))
    if _is_praat_file(path):
        content, guessed = tables.read_text(path)
        events = parse_textgrid(content, path)
    else:
        sheet = tables.read_sheet(path, begins=_begins, informal=True)
        events, guessed = _from_sheet(path, sheet), sheet.guessed_encoding
    if guessed and not all(event.label.isascii() for event in events):
        logging.getLogger(__name__).warning(
            "%s is not Unicode and was read as Windows-1252. If its labels look wrong, save it as UTF-8.",
            path,
        )
    return tuple(sorted(events))


def read_event_table(path: str | os.PathLike[str]) -> dict[str, tuple[Event, ...]]:
    """The events of each recording in a file that covers several, by the recording's name as written."""
    if (by_file := _by_file(Path(path))) is None:
        raise InputError(f"{path} does not say which recording each event is in. Add a column named file.")
    return by_file


def _by_file(path: Path) -> dict[str, tuple[Event, ...]] | None:
    sheet = tables.read_sheet(path, begins=_begins, informal=True)
    if not sheet.rows or (names := _header(sheet.rows[0].cells)) is None:
        return None
    table = tables.with_header(path, sheet)
    if not (column := next(filter(re.compile("file_?(name)?|path|recording").fullmatch, table.columns), "")):
        return None
    found: dict[str, list[Event]] = {}
    for record in table.records:
        event = _event(path, record.number, *(record.get(name, "") for name in names))
        found.setdefault(table.filled(record, column), []).append(event)
    return {name: tuple(sorted(events)) for name, events in found.items()}


def write_annotations(
    path: str | os.PathLike[str], events: Iterable[Event], *, format: str, duration: float
) -> None:
    """Write events as ``audacity``, ``textgrid`` or ``csv``. ``duration`` is the recording's."""
    require_choice("format", format, ANNOTATION_SUFFIXES)
    rows = [Event(round(float(a), 6), round(float(b), 6), " ".join(label.split())) for a, b, label in events]
    if format == "textgrid":
        content = format_textgrid(rows, round(float(duration), 6))
    elif format == "csv":
        import pandas as pd

        content = tables.to_csv(pd.DataFrame(rows, columns=list(Event._fields)))
    else:
        content = "".join(f"{start:.6f}\t{end:.6f}\t{label}\n" for start, end, label in rows)
    write_text(Path(path), content)


def _is_praat_file(path: Path) -> bool:
    if not path.is_file():
        return False  # the table reader says why
    with path.open("rb") as file:
        head = file.read(400).replace(b"\0", b"")
    if head.startswith(b"ooBinaryFile"):
        raise InputError(f"{path} is a binary Praat file. In Praat, choose Save as text file.")
    return b'"ooTextFile' in head


def _from_sheet(path: Path, sheet: tables.Sheet) -> list[Event]:
    # A title may stand above the table, but a broken first row must not pass for one.
    for number, cells in sheet.above:
        if not sheet.rows or re.match(r"[-+.,]?\d", cells[0]) or any(map(_is_time, cells[1:3])):
            raise InputError(
                f"{path}, row {number} is not a start time, an end time and a label: "
                f"'{' '.join(cells)[:60]}'. Give times in seconds, or a header with start, end and label."
            )
    if not sheet.rows:
        return []
    first = sheet.rows[0].cells
    if (names := _header(first)) is not None:
        records = tables.with_header(path, sheet).records
        return [_event(path, record.number, *(record.get(name, "") for name in names)) for record in records]
    if sheet.above and len((last := sheet.above[-1]).cells) >= len(first) and last.cells[0][:1] != "#":
        # Taken by position, a column of durations or milliseconds would be misread in silence.
        raise InputError(
            f"{path}, row {last.number} has unknown columns: {', '.join(last.cells)[:60]}. "
            "Name them start, end and label, with times in seconds."
        )
    start, end, label = (0, 1, 2) if all(map(_is_time, first[:2])) else (1, 2, 0)
    events = []
    for number, cells in sheet.rows:
        if not cells[0].startswith(("\\", "#")):  # Audacity puts a label's frequencies after a backslash
            padded = [*cells, "", ""]
            events.append(_event(path, number, padded[start], padded[end], padded[label]))
    return events


def _begins(cells: list[str]) -> bool:
    times = [_is_time(cell) for cell in cells[:3]]
    return times[:2] == [True, True] or times[1:] == [True, True] or _header(cells) is not None


def _header(cells: list[str]) -> list[str] | None:
    """The names of the start, end and label columns, if these cells are a header."""
    keys = [key for cell in cells if (key := tables.column_key(cell))]
    start, end, label = (next(filter(pattern.fullmatch, keys), "") for pattern in _COLUMNS)
    others = [key for key in keys if key not in (start, end)]
    if "label" in keys:
        label = "label"
    elif not label and len(others) == 1:
        label = others[0]
    return [start, end, label] if start and end else None


def _event(path: Path, row: int, start: str, end: str, label: str) -> Event:
    event = Event(_seconds(path, row, start), _seconds(path, row, end), label)
    if not 0 <= event.start <= event.end:
        raise InputError(f"{path}, row {row} runs from {start} to {end}. Make it start from 0 and end later.")
    return event


def _is_time(cell: str) -> bool:
    return bool(_SECONDS.fullmatch(cell) or _CLOCK.fullmatch(cell))


def _seconds(path: Path, row: int, cell: str) -> float:
    if _SECONDS.fullmatch(cell):
        return float(cell.replace(",", "."))
    if clock := _CLOCK.fullmatch(cell):
        hours, minutes, seconds = clock.groups("0")
        return 3600 * int(hours) + 60 * int(minutes) + float(seconds.replace(",", "."))
    raise InputError(f"{path}, row {row}: '{cell[:40]}' is not a time. Give seconds or hh:mm:ss.mmm.")
