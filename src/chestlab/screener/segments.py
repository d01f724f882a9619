"""A cohort's segments, ready to train on, and the way back from a segment to its sound."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial

import numpy as np
import pandas as pd

from chestlab.audio import Audio, Event
from chestlab.audio.clips import Device
from chestlab.kinds import Clip, Deferred
from chestlab.screener.cache import Cache
from chestlab.screener.classifier import Classifier, pool
from chestlab.screener.extraction import Source
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.scaling import Scaler, convert
from chestlab.tasks import Task


@dataclass(frozen=True)
class Segments:
    # An item for each segment.
    features: Sequence[Clip]  # in the kind that the model takes
    events: Sequence[Event]
    durations: np.ndarray  # of the cut clips
    recordings: np.ndarray  # positions in `sources`
    cases: np.ndarray
    audible: np.ndarray  # False for rows that are scored but not trained on
    # An item for each case.
    statuses: np.ndarray  # ok, or why it has no segment
    targets: np.ndarray  # a column for each of the task's questions
    subjects: np.ndarray
    covariates: pd.DataFrame

    task: Task
    sources: Sequence[Source]
    cache: Cache
    probed: Mapping[str, "Segments"] = field(default_factory=dict)  # the same cases, through other devices

    @property
    def deferred(self) -> bool:
        return any(isinstance(clip, Deferred) for clip in self.features[:1])

    def rows(self, cases: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.isin(self.cases, cases))

    def training_rows(self, cases: np.ndarray) -> np.ndarray:
        return np.flatnonzero(np.isin(self.cases, cases) & self.audible)

    def features_of(self, rows: np.ndarray) -> list[Clip]:
        return [self.features[row] for row in rows]

    def scored(self, cases: np.ndarray) -> np.ndarray:
        """Those of the cases that have a segment, in rising order."""
        return np.sort(cases[self.statuses[cases] == "ok"])

    def margins(self, classifier: Classifier, cases: np.ndarray, pooling: str) -> np.ndarray:
        """A row for each case that `scored` gives."""
        rows = self.rows(cases)
        return pool(
            classifier.margins(self.features_of(rows)), self.recordings[rows], self.cases[rows], pooling
        )


@dataclass
class SegmentAudio:
    """The `Waveforms` that a balancer is given."""

    segments: Segments
    pipeline: Pipeline
    scaler: Scaler
    _last: dict[Source, Audio] = field(default_factory=dict)

    def clip(self, origin: int) -> Audio:
        source = self.segments.sources[self.segments.recordings[origin]]
        return self.pipeline.extractor.clip(self._prepared(source), self.segments.events[origin])

    def featurise(self, clip: Audio) -> np.ndarray:
        features = self.pipeline.extractor.cached_features(clip, self.segments.cache)
        return self.scaler.transform(convert(features, self.pipeline.kind))

    def rerecorded(self, origin: int, device: Device) -> np.ndarray:
        source = self.segments.sources[self.segments.recordings[origin]]._replace(device=device)
        features = self.pipeline.extractor.cached_rerecording(
            source, self.segments.events[origin], partial(self._prepared, source), self.segments.cache
        )
        return self.scaler.transform(convert(features, self.pipeline.kind))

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

    def _prepared(self, source: Source) -> Audio:
        if source not in self._last:
            self._last = {source: self.pipeline.extractor.prepared(source.read())}
        return self._last[source]
