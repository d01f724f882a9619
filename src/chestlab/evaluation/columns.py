"""What is known of each case: its metadata, and the technical properties of its audio."""

import math
from collections.abc import Callable, Iterable, Sequence
from statistics import fmean

import pandas as pd

from chestlab.errors import InputError, suggest
from chestlab.evaluation.cases import Case
from chestlab.screener.properties import AudioProperties
from chestlab.tables import column_key

# How each of `MEASURED` is measured.
PROPERTIES: dict[str, Callable[[Sequence[AudioProperties]], str]] = {
    "sample_rate": lambda files: "+".join(sorted({str(file.rate) for file in files})),
    "bandwidth": lambda files: f"{fmean(file.bandwidth for file in files):.0f}",
    "duration": lambda files: f"{fmean(file.duration for file in files):.2f}",
    "peak_level": lambda files: f"{decibels(fmean(file.peak for file in files)):.1f}",
    "rms_level": lambda files: f"{decibels(fmean(file.rms for file in files)):.1f}",
    "recording_count": lambda files: str(len(files)),
}


def case_values(cases: Sequence[Case], properties: Iterable[str], *, gaps: bool = True) -> pd.DataFrame:
    """A row of text for each case, with those of ``properties`` that are `PROPERTIES`.

    Where a case's recordings differ, their values are joined by ``+``; empty ones too, if ``gaps``.
    """
    measures = {name: PROPERTIES[name] for name in properties if name in PROPERTIES}
    rows = []
    for case in cases:
        files = [heard.properties for heard in case.recordings if heard.properties.status == "ok"]
        measured = {name: measure(files) for name, measure in measures.items() if files}
        known = [{**measured, **heard.recording.metadata} for heard in case.recordings]
        values = {name: {own.get(name, "") for own in known} for columns in known for name in columns}
        rows.append({name: "+".join(sorted(own if gaps else own - {""})) for name, own in values.items()})
    return pd.DataFrame(rows, index=range(len(cases)), dtype=object).fillna("")


def column_named(columns: pd.DataFrame, name: str, key: str) -> pd.Series:
    """The column that the setting ``key`` names, in any letter case."""
    return columns[name_among(list(columns), name, key)]


def name_among(names: Sequence[str], name: str, key: str) -> str:
    if (found := {column_key(known): known for known in names}.get(column_key(name))) is None:
        advice = suggest(str(name), names) if names else "Add the column to the manifest."
        raise InputError(
            f"{key} names '{name}', which is not a column of the data other than its path, label, subject "
            f"and case. {advice}"
        )
    return found


def decibels(amplitude: float) -> float:
    return 20 * math.log10(amplitude)
