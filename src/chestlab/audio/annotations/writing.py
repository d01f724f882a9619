"""Events to a file that Audacity, Praat or a spreadsheet opens."""

import os
from collections.abc import Iterable
from pathlib import Path

from chestlab import tables
from chestlab.audio.annotations.praat import format_textgrid
from chestlab.audio.clips import Event
from chestlab.errors import require_choice
from chestlab.files import write_text

ANNOTATION_SUFFIXES = {"audacity": ".txt", "textgrid": ".TextGrid", "csv": ".csv"}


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
