"""COUGHVID: crowdsourced coughs with a self-reported status."""

import math
from dataclasses import dataclass
from pathlib import Path

from chestlab.datasets.base import Labels, Listing, PublicCorpus, Recording
from chestlab.datasets.identities import NO_SUBJECTS
from chestlab.datasets.layout import audio_by_stem, partial_note
from chestlab.errors import InputError, require_between
from chestlab.tables import Record, read_table

SELF_REPORTED = "COUGHVID's statuses are self-reported, not test results."
_METADATA = ("age", "gender", "respiratory_condition", "fever_muscle_pain")


@dataclass(kw_only=True)
class Coughvid(PublicCorpus):
    """Recordings labelled ``COVID-19``, ``symptomatic`` or ``healthy`` (Orlandic et al. 2021).

    Parameters
    ----------
    min_cough_detected
        Leave out recordings to which the corpus's own cough detector gave a lower probability.
    """

    name: str = "coughvid"
    positive: Labels = "COVID-19"
    negative: Labels = "healthy"
    min_cough_detected: float = 0.8

    corpus = "coughvid"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("dataset", 0, 1, min_cough_detected=self.min_cough_detected)

    def read(self) -> Listing:
        rows, files = self.statuses(), audio_by_stem(self.folder())
        recordings = [
            Recording(files[uuid], row["status"], uuid, uuid, metadata=person(row))
            for uuid, row in rows.items()
            if uuid in files and not _detected(row, self.folder()) < self.min_cough_detected
        ]
        missing = partial_note(len(rows.keys() & files.keys()), len(rows), "recordings with a status")
        return Listing(recordings, [NO_SUBJECTS, SELF_REPORTED, *missing])

    def statuses(self) -> dict[str, Record]:
        """The metadata of the recordings that have a status, by uuid. It needs no audio."""
        name = "metadata_compiled.csv"
        index = next(self.folder().glob(f"*/{name}"), self.folder() / name)  # the archive has a top folder
        table = read_table(index, required=["uuid", "status", "cough_detected"])
        return {row["uuid"]: row for row in table.records if row["status"]}


def person(row: Record) -> dict[str, str]:
    return {name: row.get(name, "") for name in _METADATA}


def _detected(row: Record, folder: Path) -> float:
    try:
        return float(row["cough_detected"] or math.nan)
    except ValueError as error:
        raise InputError(
            f"The metadata in {folder}, row {row.number}: cough_detected is not a number. Correct it."
        ) from error
