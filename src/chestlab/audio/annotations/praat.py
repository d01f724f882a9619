"""Praat's TextGrid files, in the long and the short text form."""

import math
import re
from collections.abc import Sequence
from pathlib import Path

from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.clips import Event
from chestlab.errors import InputError

# Both forms are the same quoted texts and free-standing numbers; all else is comment.
_TOKEN = re.compile(r'"(?P<text>(?:[^"]|"")*+)"|![^\n]*|\[[^\]\n]*\]|(?<![^\s=])(?P<number>[-+.\d][^\s"]*)')


class _Tokens:
    def __init__(self, content: str, path: Path) -> None:
        self._content, self._path, self._position = content, path, 0
        self._matches = (match for match in _TOKEN.finditer(content) if match.lastgroup)

    def text(self) -> str:
        return self._next("text").replace('""', '"')

    def number(self) -> float:
        token = self._next("number")
        try:
            value = float(token.replace(",", "."))
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(f"'{token}' is not a number")
        return value

    def finish(self) -> None:
        if (match := next(self._matches, None)) is not None:
            self._position = match.start()
            raise self.error("there are more tiers or intervals than the stated size")

    def error(self, cause: str) -> InputError:
        line = self._content.count("\n", 0, self._position) + 1
        return InputError(f"{self._path}, line {line}: {cause}. Save the TextGrid again from Praat.")

    def _next(self, kind: str) -> str:
        if (match := next(self._matches, None)) is None:
            raise self.error("the file ends early")
        self._position = match.start()
        if match.lastgroup != kind:
            raise self.error(f"expected a {kind} but found {match[0][:40]}")
        return match[kind]


def read(source: LabelFile, content: str) -> None:
    """The labelled intervals of every interval tier."""
    tokens = _Tokens(content, source.path)
    tokens.text()
    if tokens.text() != "TextGrid":
        raise tokens.error("this Praat file is not a TextGrid")
    tokens.number(), tokens.number()
    for _ in range(0 if "<absent>" in content[:300] else int(tokens.number())):
        kind = tokens.text()
        if kind not in ("IntervalTier", "TextTier"):
            raise tokens.error(f"'{kind[:40]}' is not a kind of tier")
        tier, _, _ = tokens.text(), tokens.number(), tokens.number()
        for _ in range(int(tokens.number())):
            start = tokens.number()
            end = tokens.number() if kind == "IntervalTier" else start
            if end < start:
                raise tokens.error(f"the interval ends at {end}, before its start at {start}")
            label = tokens.text().strip()
            if kind == "TextTier":
                source.warn(f"has the point tier '{tier}', whose marks have no length and are passed over.")
            elif label:  # a TextGrid's time may begin below 0
                source.events.setdefault("", []).append(Event(start, end, label))
    tokens.finish()


def format_textgrid(events: Sequence[Event], duration: float) -> str:
    """The long form. A tier cannot hold events that overlap, so those go on further tiers."""
    tiers: list[list[Event]] = [[]]
    for event in sorted(event for event in events if event.duration > 0):
        if not (free := [tier for tier in tiers if not tier or tier[-1].end <= event.start]):
            tiers += (free := [[]])
        free[0].append(event._replace(label=event.label or "event"))  # Praat's gaps are the empty labels
    end = max([duration, *(event.end for event in events)])
    lines = ['File type = "ooTextFile"', 'Object class = "TextGrid"', "", "xmin = 0", f"xmax = {end}"]
    lines += ["tiers? <exists>", f"size = {len(tiers)}", "item []:"]
    for index, tier in enumerate(tiers, 1):
        intervals = _with_gaps(tier, end)
        name = "events" if index == 1 else f"events{index}"
        fields = ['class = "IntervalTier"', f'name = "{name}"', "xmin = 0", f"xmax = {end}"]
        fields.append(f"intervals: size = {len(intervals)}")
        for number, (start, stop, label) in enumerate(intervals, 1):
            quoted = label.replace('"', '""')
            fields += [f"intervals [{number}]:", f"    xmin = {start}", f"    xmax = {stop}"]
            fields.append(f'    text = "{quoted}"')
        lines += [f"    item [{index}]:", *(f"        {field}" for field in fields)]
    return "\n".join(lines) + "\n"


def _with_gaps(tier: list[Event], end: float) -> list[Event]:
    intervals, reached = [], 0.0
    for event in tier:
        intervals += [Event(reached, event.start), event]
        reached = event.end
    return [interval for interval in [*intervals, Event(reached, end)] if interval.duration > 0]
