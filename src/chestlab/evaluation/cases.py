"""From recordings to the cases that each get one score. Training and the audit both form them here."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from chestlab.audio import Event
from chestlab.datasets.base import Recording
from chestlab.datasets.labelling import Label, Labelling
from chestlab.screener.properties import AudioProperties

# Sound that decodes but cannot be judged stays in the cohort, and counts against every run alike.
UNJUDGEABLE = ("silent", "too_short")
SUBSAMPLED = "subsampled"
_REASONS = {
    "neither_class": "in none of the classes",
    "conflicting_labels": "same audio under two labels",
    "in_training_data": "in the model's training data",
    SUBSAMPLED: "dropped at random by subsample",
}


class Probed(NamedTuple):
    recording: Recording
    properties: AudioProperties


class Exclusion(NamedTuple):
    """A recording that no run uses. ``label`` is the dataset's own word for it."""

    file: str
    case: str
    reason: str
    detail: str
    label: str = ""

    @classmethod
    def of(cls, recording: Recording, reason: str, detail: str) -> "Exclusion":
        return cls(str(recording.path), recording.case, reason, detail, recording.label)


@dataclass(frozen=True)
class Case:
    """What gets one score: a visit with its recordings, or one annotated ``event`` of a recording."""

    name: str
    subject: str
    label: Label
    recordings: tuple[Probed, ...]
    event: Event | None = None
    stratum: str = ""  # cases agree on every confounder, or on its band, when they agree on this
    held_out: bool = False  # of a test set that was given


def reason_in_words(reason: object) -> str:
    """Why a recording was left out, or why a case has no score."""
    return _REASONS.get(str(reason), str(reason).replace("_", " "))


def form_cases(probed: Sequence[Probed], labelling: Labelling, unit: str) -> list[Case]:
    """The cases that have a label. A visit whose recordings disagree gives several of one name."""
    if unit == "event":
        return [
            Case(
                f"{heard.recording.path.stem}@{event.start:.3f}",
                heard.recording.subject,
                label,
                (heard,),
                event,
            )
            for heard in probed
            for event in heard.recording.annotations or ()
            if (label := labelling.label(heard.recording, event)) is not None
        ]
    visits = defaultdict(list)
    for heard in probed:
        if (label := labelling.label(heard.recording)) is not None:
            visits[heard.recording.case, label].append(heard)
    return [Case(name, own[0].recording.subject, label, tuple(own)) for (name, label), own in visits.items()]


def usable(probed: Sequence[Probed], labelling: Labelling, unit: str) -> tuple[list[Probed], list[Exclusion]]:
    """Less the files that cannot be decoded, and identical audio under different labels."""
    labels_of = defaultdict(set)
    for recording, properties in probed:
        if properties.status == "ok" and unit == "case" and (label := labelling.label(recording)) is not None:
            labels_of[properties.digest].add(label)
    kept, excluded = [], []
    for heard in probed:
        recording, properties = heard
        if properties.status not in ("ok", *UNJUDGEABLE):
            excluded.append(Exclusion.of(recording, properties.status, properties.message))
        elif len(labels_of[properties.digest]) > 1:
            excluded.append(
                Exclusion.of(recording, "conflicting_labels", f"same audio: {properties.digest[:12]}")
            )
        else:
            kept.append(heard)
    return kept, excluded


def recordings_of(cases: Sequence[Case]) -> Iterator[Probed]:
    """Each recording once, though it may serve many events."""
    yield from {id(heard): heard for case in cases for heard in case.recordings}.values()
