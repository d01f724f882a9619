"""HF_Lung_V1: lung sounds with timed breath phases and adventitious sounds."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from chestlab.audio import read_annotations
from chestlab.datasets.base import Labels, Listing, PublicCorpus, Recording
from chestlab.datasets.layout import audio_by_stem, partial_note
from chestlab.notes import NO_SUBJECT_IDS, Note

_RECORDINGS = 9765
_PHASES = {"I": "inspiration", "E": "expiration"}
_DATE = re.compile(r"(\d{4})-?(\d\d)-?(\d\d)")


@dataclass(kw_only=True)
class HfLung(PublicCorpus):
    """Events labelled ``inspiration`` or ``expiration`` (Hsu et al. 2021).

    With ``unit=case`` a recording is ``adventitious`` if it has a crackle, wheeze, stridor or
    rhonchus, and otherwise ``normal``. The corpus has no subject ids; files of one date, which are
    likely to be of one patient, count as one subject.
    """

    name: str = "hf_lung"
    positive: Labels = "inspiration"
    negative: Labels = "expiration"
    confounders: Sequence[str] = ("device",)
    unit: str = "event"

    corpus = "hf_lung"

    def read(self) -> Listing:
        pairs = [
            (path, path.with_name(f"{stem}_label.txt")) for stem, path in audio_by_stem(self.folder()).items()
        ]
        recordings = [_recording(path, labels) for path, labels in pairs if labels.is_file()]
        notes = [
            Note(
                NO_SUBJECT_IDS,
                "There are no subject ids, so the recordings of one date count as one subject.",
            )
        ]
        return Listing(recordings, notes + partial_note(len(recordings), _RECORDINGS, "labelled recordings"))


def _recording(path: Path, labels: Path) -> Recording:
    marked = read_annotations(labels)
    phases = tuple(event._replace(label=_PHASES[event.label]) for event in marked if event.label in _PHASES)
    subject = "".join(date.groups()) if (date := _DATE.search(path.stem)) else path.stem
    label = "adventitious" if len(phases) < len(marked) else "normal"
    return Recording(path, label, subject, path.stem, phases, {"device": path.stem.partition("_")[0]})
