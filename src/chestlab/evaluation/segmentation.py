"""Running a segmenter over a dataset's annotated recordings, and scoring what it finds."""

import time
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from chestlab.audio import Event, read_audio
from chestlab.datasets.base import Dataset, Recording
from chestlab.errors import AudioError, IncompatibleError, InputError
from chestlab.evaluation.events import duration_statistics, event_scores, is_heart, scored, tally
from chestlab.evaluation.pretrained import stand_ins
from chestlab.parallel import run_parallel
from chestlab.segmenters.base import Segmenter

_LABELS = {
    label.casefold(): label
    for label in ("cough", "S1", "systole", "S2", "diastole", "inspiration", "expiration")
}
_TIMING_ALONE = "A segmenter that gives none of the dataset's labels is scored on its timing alone."


@dataclass(frozen=True)
class Reference:
    """A dataset's annotated recordings, with only the events that a segmenter is meant to find."""

    recordings: Sequence[Recording]
    notes: Sequence[str]

    @classmethod
    def of(cls, dataset: Dataset) -> "Reference":
        listing = dataset.read()
        marked = [recording for recording in listing.recordings if recording.annotations is not None]
        labels = {event.label for recording in marked for event in recording.annotations or ()}
        if not labels:
            raise InputError(
                f"{dataset.name} has no annotated events to score against. Choose a dataset such as "
                "cough_events or circor, or give the manifest an 'annotations' column."
            )
        notes = [*listing.notes, *["The recordings are simulated."] * dataset.simulated]
        if unmarked := len(listing.recordings) - len(marked):
            notes.append(f"{unmarked} recording(s) have no annotations and are left out.")
        if others := sorted(label for label in labels if label.casefold() not in _LABELS):
            if len(others) == len(labels):
                return cls(marked, notes + [_TIMING_ALONE] * (len(labels) > 1))
            notes.append(f"Events with other labels are not scored: {', '.join(map(repr, others[:10]))}.")
        return cls(
            [replace(recording, annotations=_known(recording.annotations or ())) for recording in marked],
            notes,
        )

    @property
    def events(self) -> list[Event]:
        return [event for recording in self.recordings for event in recording.annotations or ()]


class Found(NamedTuple):
    events: Sequence[Event] = ()
    status: str = "ok"
    audio_seconds: float = 0.0
    processor_seconds: float = 0.0


@dataclass(frozen=True)
class SegmentScores:
    """``metrics`` never come from weights that were trained on the subject that they score.

    If the segmenter's weights saw some subjects, ``trained_on_f1`` and its like are what it scores as it is.
    """

    metrics: dict[str, float]
    by_recording: pd.DataFrame


def score_segmenter(
    segmenter: Segmenter, reference: Reference, *, bootstrap: int = 1000, seed: int = 0
) -> SegmentScores:
    """Where a recording cannot be read or segmented, its annotated events count as missed."""
    recordings = reference.recordings
    subjects = [recording.subject for recording in recordings]
    as_it_is = list(
        run_parallel(_find, [(segmenter, recording) for recording in recordings], title="Segmenting")
    )
    unseen_by = stand_ins(segmenter, recordings)
    jobs = [(member, recordings[row]) for row, member in unseen_by.items()]
    unseen = dict(zip(unseen_by, run_parallel(_find, jobs, title="Segmenting, held out"), strict=True))
    found = [unseen.get(row, outcome) for row, outcome in enumerate(as_it_is)]

    tallies = _tallies(found, reference)
    metrics = event_scores(tallies, subjects, bootstrap=bootstrap, seed=seed)
    if unseen_by:
        inflated = event_scores(_tallies(as_it_is, reference), subjects, bootstrap=0)
        metrics |= {f"trained_on_{name}": value for name, value in inflated.items()}
    lengths = {
        "found": [event for outcome in found for event in outcome.events],
        "annotated": reference.events,
    }
    for side, events in lengths.items():
        metrics |= {f"{side}_seconds_{k}": v for k, v in duration_statistics(scored(events)).items()}
    metrics |= {
        "n_recordings": len(recordings),
        "n_subjects": len(set(subjects)),
        "n_failed": sum(outcome.status != "ok" for outcome in found),
        "n_trained_on": len(unseen_by),
        "times_real_time": sum(outcome.audio_seconds for outcome in as_it_is)
        / max(sum(outcome.processor_seconds for outcome in as_it_is), 1e-6),
    }
    rows = [
        (str(recording.path), recording.subject, result.status, *counts[0, [3, 1, 0]])
        for recording, result, counts in zip(recordings, found, tallies, strict=True)
    ]
    columns = ["file", "subject", "status", "annotated", "found", "matched"]
    return SegmentScores(metrics, pd.DataFrame(rows, columns=columns))


def _known(events: Sequence[Event]) -> tuple[Event, ...]:
    named = ((event, _LABELS.get(event.label.casefold())) for event in events)
    return tuple(event._replace(label=label) for event, label in named if label)


def _find(job: tuple[Segmenter, Recording]) -> Found:
    segmenter, recording = job
    try:
        audio = replace(read_audio(recording.path), annotations=recording.annotations)
        started = time.process_time()
        return Found(segmenter.find(audio), "ok", audio.duration, time.process_time() - started)
    except AudioError as error:
        return Found(status=error.status)


def _tallies(found: Sequence[Found], reference: Reference) -> list[np.ndarray]:
    heart, wanted = is_heart(reference.events), {event.label for event in scored(reference.events)}
    given = {event.label for outcome in found for event in outcome.events}
    # Labels such as "wheeze" say how a breath sounds, which no segmenter is asked.
    labelled = len(wanted) > 1 and bool(wanted & {*given, *_LABELS.values()})
    if labelled and given and not given & wanted:
        ours, theirs = (", ".join(map(repr, sorted(labels)[:6])) for labels in (given, wanted))
        raise IncompatibleError(f"the segmenter finds {ours}, and the dataset marks {theirs}")
    return [
        tally(outcome.events, recording.annotations or (), heart=heart, labelled=labelled)
        for outcome, recording in zip(found, reference.recordings, strict=True)
    ]
