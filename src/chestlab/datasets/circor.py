"""The CirCor DigiScope corpus: children's heart sounds at up to four chest sites."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from chestlab.audio import Event, read_annotations
from chestlab.datasets.base import Labels, Listing, PublicCorpus, Recording
from chestlab.datasets.layout import audio_by_stem, partial_note
from chestlab.errors import require_choice, require_whole
from chestlab.files import digest
from chestlab.tables import Record, read_table

_PATIENTS = 942
_STATES = {"1": "S1", "2": "systole", "3": "S2", "4": "diastole"}  # 0 is time that was not annotated
_COLUMNS = ("patient_id", "additional_id", "murmur_locations", "campaign", "age", "sex")
_COVARIATES = ("age", "height", "weight", "pregnancy_status")


@dataclass(kw_only=True)
class Circor(PublicCorpus):
    """Patients whose murmur is ``present``, ``absent`` or ``unknown`` (Oliveira et al. 2022).

    A case is a patient id. Ids that the corpus links are one child, and so one subject. The
    metadata has ``age`` (a category), ``height`` (cm), ``weight`` (kg) and ``pregnancy_status``, empty
    where they are not known.

    Parameters
    ----------
    labels
        ``murmur``, or ``outcome`` (``abnormal`` or ``normal``) in the releases that have it.
    max_subjects
        Keep only so many subjects: a fixed sample, which a larger number extends.
    max_sounds
        Keep only the annotations up to a recording's first so many S1 and S2.
    """

    name: str = "circor"
    positive: Labels = "present"
    negative: Labels = "absent"
    confounders: Sequence[str] = ("campaign", "age_group")
    labels: str = "murmur"
    max_subjects: int | None = None
    max_sounds: int | None = None

    corpus = "circor"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("dataset.labels", self.labels, ("murmur", "outcome"))
        caps = {"max_subjects": self.max_subjects, "max_sounds": self.max_sounds}
        require_whole("dataset", 1, **{key: cap for key, cap in caps.items() if cap is not None})

    def read(self) -> Listing:
        rows = read_table(self.folder() / "training_data.csv", required=[*_COLUMNS, self.labels]).records
        files = defaultdict(list)
        for stem, path in audio_by_stem(self.folder() / "training_data").items():
            files[stem.partition("_")[0]].append(path)
        subjects = _subjects(rows)
        present = [row for row in rows if row["patient_id"] in files]
        everyone = sorted({subjects[row["patient_id"]] for row in present}, key=digest)
        kept = set(everyone[: self.max_subjects])
        recordings = [
            self._recording(path, row, subject)
            for row in present
            if (subject := subjects[row["patient_id"]]) in kept
            for path in files[row["patient_id"]]
        ]
        notes = partial_note(len(present), max(_PATIENTS, len(rows)), "patients")
        if len(kept) < len(everyone):
            notes.append(f"dataset.max_subjects keeps {len(kept)} of {len(everyone)} subjects.")
        return Listing(recordings, notes, challenge="physionet2022")

    def _recording(self, path: Path, row: Record, subject: str) -> Recording:
        label, site = row[self.labels].lower(), [*path.stem.split("_"), ""][1]
        known = {
            key: "unknown" if row[key] in ("", "nan") else row[key] for key in ("campaign", "age", "sex")
        }
        known["age_group"] = known.pop("age")
        known |= {key: "" if row.get(key, "nan") == "nan" else row[key] for key in _COVARIATES}
        audible = label != "present" or site in row["murmur_locations"].split("+")
        events = self._states(path.with_suffix(".tsv"))
        return Recording(path, label, subject, row["patient_id"], events, known | {"site": site}, audible)

    def _states(self, path: Path) -> tuple[Event, ...] | None:
        events, sounds = [], 0
        # 50690_MV_2 and 50690_TV list every state twice.
        for start, end, state in dict.fromkeys(read_annotations(path) if path.is_file() else ()):
            if state in _STATES and end > start and sounds != self.max_sounds:
                events.append(Event(start, end, _STATES[state]))
                sounds += state in ("1", "3")
        return tuple(events) or None


def _subjects(rows: list[Record]) -> dict[str, str]:
    """Each patient id's subject: the first of the ids that are linked to it, directly or not."""
    groups: dict[str, set[str]] = {}
    for row in rows:
        linked = {row["patient_id"], row["additional_id"].removesuffix(".0")} - {"", "nan"}
        group = linked.union(*(groups.get(patient, ()) for patient in linked))
        groups |= dict.fromkeys(group, group)
    return {patient: min(group) for patient, group in groups.items()}
