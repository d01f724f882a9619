"""A cohort's segments, ready to train on, and the way back from a segment to its sound."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np

from chestlab.audio import Audio, Event
from chestlab.screener.cache import Cache
from chestlab.screener.extraction import Source
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.shaping import Shaper, convert


@dataclass(frozen=True)
class Segments:
    """A row for each segment, pointing at its recording and its case."""

    features: Sequence[np.ndarray]  # in the kind that the model takes
    events: Sequence[Event]
    durations: np.ndarray  # of the cut clips
    recordings: np.ndarray  # positions in `sources`
    cases: np.ndarray  # positions in `labels` and `subjects`
    audible: np.ndarray  # False for rows that are scored but not trained on
    sources: Sequence[Source]
    labels: np.ndarray
    subjects: np.ndarray
    cache: Cache

    def rows(self, cases: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.isin(self.cases, cases))

    def training_rows(self, cases: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.isin(self.cases, cases) & self.audible)

    def features_of(self, rows: np.ndarray) -> list[np.ndarray]:
        return [self.features[row] for row in rows]


@dataclass
class SegmentAudio:
    """The `Waveforms` that a balancer is given."""

    segments: Segments
    pipeline: Pipeline
    shaper: Shaper
    _last: dict[int, Audio] = field(default_factory=dict)

    def clip(self, origin: int) -> Audio:
        recording = int(self.segments.recordings[origin])
        if recording not in self._last:
            self._last = {recording: self.segments.sources[recording].read()}
        return self.pipeline.extractor.clip(self._last[recording], self.segments.events[origin])

    def featurise(self, clip: Audio) -> np.ndarray:
        features = self.pipeline.extractor.cached_features(clip, self.segments.cache)
        return self.shaper.shape(convert(features, self.pipeline.kind))

    def annotations(self, origin: int) -> tuple[Event, ...] | None:
        """The dataset's events within a segment's clip, in the clip's own time."""
        marked = self.segments.sources[self.segments.recordings[origin]].annotations
        if marked is None:
            return None
        start, end = self.pipeline.extractor.span(self.segments.events[origin])
        return tuple(
            Event(max(event.start, start) - start, min(event.end, end) - start, event.label)
            for event in marked
            if event.end > start and event.start < end
        )
