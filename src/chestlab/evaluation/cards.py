"""What a fitted screener is told about its own training."""

from collections.abc import Iterable

import numpy as np

from chestlab.evaluation.cases import Probed, recordings_of
from chestlab.evaluation.columns import decibels
from chestlab.evaluation.design import Design
from chestlab.evaluation.result import Result
from chestlab.files import digest
from chestlab.notes import counted
from chestlab.screener.card import Card, Seen
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.segments import Segments


def card_of(result: Result, design: Design, fitted_on: str) -> Card:
    durations, bandwidths, levels = np.quantile(
        audio_measures(_training(design)), [0.005, 0.995], axis=0
    ).T.tolist()
    return Card(
        dataset=result.study.dataset,
        pipeline=result.name,
        simulated=result.study.simulated,
        unit=result.study.unit,
        classes=result.task.names,
        notes=list(map(str, result.notes)),
        metrics=result.metrics,
        duration_range=durations,
        bandwidth_range=bandwidths,
        level_range=levels,
        sample_rates=sorted({heard.properties.rate for heard in _training(design)} - {0}),
        fitted_on=fitted_on,
        verdict=result.verdict.as_json(),
    )


def audio_measures(recordings: Iterable[Probed]) -> np.ndarray:
    """Each recording's duration, bandwidth and level."""
    files = [heard.properties for heard in recordings if heard.properties.status == "ok"]
    return np.array([(file.duration, file.bandwidth, decibels(file.rms)) for file in files])


def how_fitted(pipeline: Pipeline, design: Design, segments: Segments) -> str:
    cases = np.unique(segments.cases[segments.training_rows(design.train)])
    data = f"{counted(len(cases), 'case')} of {counted(len(set(segments.subjects[cases])), 'subject')}"
    if pipeline.holds_out:
        how = (
            f"Of {data}, about four fifths fitted the model, and the rest its calibration and decision rule."
        )
    else:
        how = f"The model was fitted on {data}, and its calibration and decision rule on inner folds of them."
    if np.isin(design.tested, design.train).any():
        return f"{how} The figures are those of like models, each fitted without the cases that it scored."
    return f"{how} It has seen none of the test cases, and the figures are its own."


def seen_in(design: Design) -> Seen:
    recordings = _training(design)
    return Seen(sorted(set(map(sound_key, recordings)) - {""}), sorted(set(map(subject_key, recordings))))


def sound_key(heard: Probed) -> str:
    return heard.properties.digest[:16]


def subject_key(heard: Probed) -> str:
    """Of the id without the corpus, which `Combined` puts before it."""
    return digest(heard.recording.subject.rpartition("/")[2].casefold())[:12]


def _training(design: Design) -> list[Probed]:
    return list(recordings_of([design.cohort.cases[case] for case in design.train]))
