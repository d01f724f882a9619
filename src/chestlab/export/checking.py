"""Running an exported graph beside `Screener.predict`."""

import logging
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import onnxruntime
from onnxruntime.capi import onnxruntime_pybind11_state as failures

from chestlab.audio import Audio, Event, read_audio
from chestlab.datasets import SimulatedBreath, SimulatedCough, SimulatedHeart
from chestlab.datasets.simulated import SITES, Subject
from chestlab.errors import AudioError, InputError
from chestlab.export.graph import STATUSES
from chestlab.export.screener import WAVEFORM
from chestlab.export.segmenters import EVENTS
from chestlab.screener.screener import Screener
from chestlab.segmenters.base import needs_annotations

TOLERANCE = 1e-3
_FAILURES = (failures.Fail, failures.InvalidArgument, failures.InvalidGraph, failures.NotImplemented)


class Agreement(NamedTuple):
    scored: int  # recordings
    difference: float  # the greatest, of any score


def simulated_sounds() -> Iterator[tuple[str, Audio]]:
    """A healthy and an ill subject's heart, breaths and coughs."""
    random = np.random.default_rng(0)
    for corpus in (SimulatedHeart(), SimulatedBreath(), SimulatedCough()):
        for ill, site in enumerate(SITES):
            subject = Subject("", bool(ill), site, random.standard_normal(16))
            sound = corpus.synthesize(subject, random)
            # One fades in and out, which leaves the bands above its own on the floor all the time.
            fade = np.hanning(len(sound.samples)) ** (0.5 * ill)
            yield f"a recording of {type(corpus).__name__}", Audio(sound.samples * fade, sound.rate)


def recorded_sounds(files: Sequence[Path]) -> Iterator[tuple[str, Audio]]:
    for file in files:
        try:
            yield str(file), read_audio(file)
        except AudioError as error:
            if error.status == "missing":
                raise
            logging.getLogger(__name__).warning("Left out of the check: %s", error)


def session_of(model: bytes) -> onnxruntime.InferenceSession:
    options = onnxruntime.SessionOptions()
    options.log_severity_level, options.intra_op_num_threads = 4, 1
    return onnxruntime.InferenceSession(model, options, providers=["CPUExecutionProvider"])


def compare(screener: Screener, model: bytes, sounds: Iterator[tuple[str, Audio]]) -> Agreement:
    """Refuse a graph that answers any of the sounds otherwise than the screener does."""
    try:
        return _compare(screener, session_of(model), sounds)
    except _FAILURES as error:
        raise _mismatch(screener, f"onnxruntime cannot run it ({error})") from error


def _compare(
    screener: Screener, session: onnxruntime.InferenceSession, sounds: Iterator[tuple[str, Audio]]
) -> Agreement:
    rate = int(session.get_modelmeta().custom_metadata_map["sample_rate"])
    differences = []
    for name, sound in sounds:
        audio, inputs = _as_input(screener, Audio(sound.at(rate).astype(np.float32), rate))
        prediction = screener.predict(audio)
        scores, statuses = session.run(["scores", "status"], inputs)
        is_scored = np.ravel(statuses) == 0
        if (status := "ok" if is_scored.any() else STATUSES[np.ravel(statuses)[-1]]) != prediction.status:
            raise _mismatch(screener, f"it finds {name} {status}, and predict finds it {prediction.status}")
        if status == "ok":
            answers = prediction.event_answers or [prediction.answer or {}]
            expected = np.array([list(answer["scores"].values()) for answer in answers])
            scores = np.atleast_2d(scores)[is_scored]
            # Scores that are pinned near 0 agree whatever the graph does, and their logarithms do not.
            logs = [np.log(np.maximum(own, 1e-30)) for own in (scores, expected)]
            differences.append(float(np.abs(scores - expected).max()))
            if not (differences[-1] <= TOLERANCE and np.allclose(logs[0], logs[1], rtol=0.02, atol=0.05)):
                worst = np.abs(logs[0] - logs[1]).argmax()
                given = f"{scores.flat[worst]:.4g} where predict gives {expected.flat[worst]:.4g}"
                raise _mismatch(screener, f"it gives {name} a score of {given}")
    if not differences:
        raise InputError(
            "The graph cannot be checked, since the model scores none of these recordings. Name some that "
            "it does score."
        )
    return Agreement(len(differences), max(differences))


def _as_input(screener: Screener, audio: Audio) -> tuple[Audio, Mapping[str, np.ndarray]]:
    segmenter = screener.extractor.segmenter
    if not needs_annotations(segmenter):
        return audio, {WAVEFORM: audio.samples}
    label = np.ravel(getattr(segmenter, "labels", None) or "")[0]
    times = audio.duration * np.array([[0.0, 0.3], [0.4, 0.9]])
    events = tuple(Event(start, end, str(label)) for start, end in times)
    return replace(audio, annotations=events), {WAVEFORM: audio.samples, EVENTS: times}


def _mismatch(screener: Screener, finding: str) -> InputError:
    classifier = screener.heads[0].classifier
    parts = (screener.extractor.representation, classifier.selector, classifier.model)
    names = " + ".join(type(part).__name__ for part in parts if part is not None)
    return InputError(
        f"The graph of {names} does not equal the model, so nothing was written: {finding}. Train with "
        "another model or representation, or hand over the model's folder."
    )
