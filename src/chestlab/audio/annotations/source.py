"""The label file being read: what every tool's reader adds its events to, and complains through."""

import logging
import re
import unicodedata
from collections import Counter
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

from chestlab.audio.annotations import times
from chestlab.audio.clips import Event
from chestlab.audio.formats import Header, read_header
from chestlab.errors import InputError

log = logging.getLogger(__name__)

_MAX_REPEATS = 10  # a folder of a thousand exports has the same remark for each
_repeats = Counter[tuple[Path, str]]()


@dataclass
class LabelFile:
    """``events`` are by the recording's name in the file, or under ``""`` where it gives none."""

    path: Path
    recording: Path | None = None
    events: dict[str, list[Event]] = field(default_factory=dict)
    _remarks: set[str] = field(default_factory=set)

    @cached_property
    def header(self) -> Header | None:
        """The recording's, if one is named and can be opened."""
        return read_header(self.recording) if self.recording else None

    def add(self, place: str, start: float, end: float, label: str, name: str = "") -> None:
        """``place`` is where in the file it stands, such as ``row 3``."""
        if not 0 <= start <= end < float("inf"):
            raise self.error(f"runs from {start:g} to {end:g}. Make it start from 0 and end later.", place)
        self.events.setdefault(name, []).append(
            Event(start, end, unicodedata.normalize("NFC", label.strip()))
        )

    def add_lasting(self, place: str, start: float, duration: float, label: str, name: str = "") -> None:
        self.add(place, round(start, 9), round(start + duration, 9), label, name)

    def time(self, place: str, cell: object) -> float:
        if not times.is_time(text := str(cell).strip()):
            raise InputError(
                f"{self.path}, {place}: '{text[:40]}' is not a time. Give seconds or hh:mm:ss.mmm."
            )
        return times.value(text)

    def count(self, place: str, cell: object) -> float:
        """A time in milliseconds or samples, where ``2,000`` could be two or two thousand."""
        if re.fullmatch(r"[1-9]\d{0,2}[.,]\d{3}|.*:.*", str(cell)):
            raise self.error(f"has '{str(cell)[:40]}' for a count. Write it in digits alone.", place)
        return self.time(place, cell)

    def rate(self) -> int:
        """For times that are counted in samples."""
        if self.header is None:
            raise self.error(
                "counts time in samples, and has no recording to give their rate. Export seconds."
            )
        return self.header.rate

    def error(self, cause: str, place: str = "") -> InputError:
        return InputError(f"{self.path}, {place} {cause}" if place else f"{self.path} {cause}")

    def warn(self, remark: str) -> None:
        """Say what is passed over or assumed, once for the file."""
        if remark in self._remarks:
            return
        self._remarks.add(remark)
        _repeats[key := (self.path.absolute().parent, remark)] += 1
        if _repeats[key] <= _MAX_REPEATS:
            last = " This is not said again of files in that folder." * (_repeats[key] == _MAX_REPEATS)
            log.warning("%s %s%s", self.path, remark, last)
