"""The segments from which a score came, and how much of each the model heard."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from chestlab.audio import Audio, Event
from chestlab.errors import AudioError
from chestlab.explaining.background import Background
from chestlab.explaining.weighing import Scales
from chestlab.screener.classifier import in_context
from chestlab.screener.scaling import convert

_STEP_SECONDS = 0.05


@dataclass
class Segment:
    """A clip that begins at ``start``, of which the model hears the first ``heard`` samples.

    ``weight`` is its part in the score, and ``evidence`` is its own, before that weight.
    """

    clip: Audio
    start: float
    heard: int
    features: np.ndarray
    weight: float
    evidence: np.ndarray

    @cached_property
    def background(self) -> Background:
        return Background(self.clip)


def segments_of(scales: Scales, audio: Audio, events: Sequence[Event]) -> list[Segment]:
    """The events are found once, in the true sound, so that no edit can move them."""
    extractor = scales.screener.extractor
    sound = extractor.prepared(audio)
    clips = [extractor.clip(sound, event) for event in events]
    features = [convert(own, scales.screener.kind) for own in extractor.extract(audio, events).features]
    weight = 1.0 if scales.screener.card.unit == "event" else 1 / len(clips)
    by_segment = scales.of_features(features)
    if scales.screener.pooling == "context" and scales.screener.card.unit == "event":
        by_segment = in_context(by_segment, np.zeros(len(clips)))
    return [
        Segment(clip, extractor.span(event)[0], _heard(scales, clip, own), own, weight, evidence)
        for clip, event, own, evidence in zip(clips, events, features, by_segment, strict=True)
    ]


def _heard(scales: Scales, clip: Audio, features: np.ndarray) -> int:
    """A model of images crops them, and a representation may describe only the start of a clip."""
    count, crop = len(clip.samples), max(head.classifier.scaler.frames or 0 for head in scales.screener.heads)
    if crop and crop < features.shape[-1]:
        return round(count * crop / features.shape[-1])

    def suffices(stop: int) -> bool:
        try:
            return np.array_equal(scales.features(Audio(clip.samples[:stop], clip.rate)), features)
        except AudioError:
            return False

    step = max(1, round(_STEP_SECONDS * clip.rate))
    stops = range(step, count - step, step)
    return stops[bisect_left(stops, True, key=suffices)] if stops and suffices(stops[-1]) else count
