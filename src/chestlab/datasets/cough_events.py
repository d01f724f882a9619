"""COUGHVID recordings in which Sharan (2023) timed each cough."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from chestlab.audio import Event, read_annotations, read_audio
from chestlab.datasets.base import Labels, Listing, PublicCorpus, Recording
from chestlab.datasets.coughvid import SELF_REPORTED, Coughvid, person
from chestlab.datasets.identities import NO_SUBJECTS
from chestlab.datasets.layout import audio_by_stem, partial_note
from chestlab.errors import AudioError, require_choice
from chestlab.tables import column_key, read_table

_HAS_COUGH = column_key("Cough (Yes (1)/No (0))")
_OTHERS_PER_RECORDING = 5  # about as many as there are coughs in a recording that has any
_OTHERS_NOTE = (
    "The events labelled 'other' are chosen by a rule, not by the corpus's authors: the loudest "
    "stretches of the recordings without a cough, with lengths drawn from the coughs'."
)


@dataclass(kw_only=True)
class CoughEvents(PublicCorpus):
    """Recordings labelled ``cough`` or ``no_cough``; with ``unit=event``, events ``cough`` or ``other``.

    Parameters
    ----------
    labels
        ``cough``, or ``covid`` to take each recording's status from COUGHVID's metadata.
    coughvid_root
        The folder of that metadata. By default it is found as any corpus is.
    """

    name: str = "cough_events"
    positive: Labels = "cough"
    labels: str = "cough"
    coughvid_root: str | None = None

    corpus = "cough_events"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("dataset.labels", self.labels, ("cough", "covid"))

    def read(self) -> Listing:
        rows = read_table(self.folder() / "Datasheet.xlsx", required=["id", _HAS_COUGH]).records
        files = audio_by_stem(self.folder() / "Data")
        recordings = [
            _recording(files[row["id"]], row[_HAS_COUGH] == "1") for row in rows if row["id"] in files
        ]
        notes = [NO_SUBJECTS, *partial_note(len(recordings), len(rows))]
        if self.labels == "covid":
            known = Coughvid(root=self.coughvid_root).statuses()
            recordings = [
                replace(item, label=known[item.case]["status"], metadata=person(known[item.case]))
                for item in recordings
                if item.case in known
            ]
            notes.append(SELF_REPORTED)
        if self.unit == "event":
            lengths = [event.duration for item in recordings for event in item.annotations or ()]
            recordings = [
                replace(item, annotations=_loudest(item.path, lengths)) if item.annotations == () else item
                for item in recordings
            ]
            notes.append(_OTHERS_NOTE)
        return Listing(recordings, notes)


def _recording(path: Path, has_cough: bool) -> Recording:
    events: tuple[Event, ...] | None = None if has_cough else ()
    if has_cough and path.with_suffix(".txt").is_file():
        events = tuple(event._replace(label="cough") for event in read_annotations(path.with_suffix(".txt")))
    return Recording(path, "cough" if has_cough else "no_cough", path.stem, path.stem, events)


def _loudest(path: Path, lengths: Sequence[float]) -> tuple[Event, ...]:
    """Loud stretches as long as coughs, so that neither silence nor length gives the label away."""
    try:
        audio = read_audio(path)
    except AudioError:
        return ()  # it stays in the listing, and is reported with the other files that cannot be used
    hop = max(1, audio.rate // 100)
    energy = np.square(audio.samples[: len(audio.samples) // hop * hop], dtype=float).reshape(-1, hop).sum(1)
    rng = np.random.default_rng(list(path.stem.encode()))
    events = []
    for seconds in rng.choice(lengths, _OTHERS_PER_RECORDING) if lengths else ():
        width = int(np.clip(round(seconds * audio.rate / hop), 1, len(energy)))
        sums = np.lib.stride_tricks.sliding_window_view(energy, width).sum(axis=1)
        if sums[start := int(sums.argmax())] > 0:
            events.append(Event(start * hop / audio.rate, (start + width) * hop / audio.rate, "other"))
            energy[start : start + width] = -np.inf
    return tuple(sorted(events))
