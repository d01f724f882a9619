"""Whether a recording of CinC 2016 has a murmur, as far as the corpus's appendix tells."""

import re
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from chestlab.datasets.base import Recording
from chestlab.errors import InputError
from chestlab.tables import Record, read_table

APPENDIX = "**/Online?Appendix_training?set.csv"
MURMUR_NOTE = (
    "The murmur labels are inferred from diagnoses: valve disease, a benign murmur or 'pathologic' is "
    "present, and coronary disease is unknown unless a strong murmur was noted. Not all are audible."
)
_STRONG = "4"


def by_murmur(recordings: Sequence[Recording], root: Path) -> list[Recording]:
    columns = ["challenge_record_name", "original_record_name", "diagnosis"]
    rows = {
        row["challenge_record_name"]: row
        for appendix in root.glob(APPENDIX)
        for row in read_table(appendix, required=columns, encoding="latin-1").records
    }
    if missing := [recording.case for recording in recordings if recording.case not in rows]:
        raise InputError(
            f"dataset.labels=murmur needs the diagnosis of {missing[0]}, from 'Online Appendix_training "
            f"set.csv' of annotations.zip. Unpack that in {root}."
        )
    return [_relabelled(recording, rows[recording.case]) for recording in recordings]


def _relabelled(recording: Recording, row: Record) -> Recording:
    label = "absent" if recording.label == "normal" else "present"
    # Coronary disease seldom makes a murmur, and set e recorded it with other sensors than the healthy.
    if row["diagnosis"] == "CAD" and not any(
        column.startswith("murmurs") and cell == _STRONG for column, cell in row.items()
    ):
        label = "unknown"
    # Set a's names, such as C45S1, number the recordings of a person or of a family.
    case = re.match(r"(C\d+)S", row["original_record_name"]) if recording.metadata["set"] == "a" else None
    return replace(recording, label=label, subject=f"a-{case[1]}" if case else recording.subject)
