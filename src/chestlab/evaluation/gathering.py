"""Extracting a cohort's segments, and tying each to its case."""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from chestlab.audio import Event
from chestlab.evaluation.cohort import Cohort, Probed
from chestlab.screener.cache import Cache
from chestlab.screener.extraction import Source
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.segments import Segments
from chestlab.screener.shaping import convert


def sources_of(cohort: Cohort) -> list[Source]:
    return [_source(one) for one, _ in _usable_recordings(cohort)]


def gather(cohort: Cohort, pipeline: Pipeline, cache: Cache) -> tuple[Segments, list[str]]:
    """The segments, and each case's status: ``ok``, or why it has none."""
    usable = _usable_recordings(cohort)
    sources = [_source(one) for one, _ in usable]
    statuses = [case.recordings[0].facts.status for case in cohort.cases]
    statuses = ["no_events" if status == "ok" else status for status in statuses]
    features, events, rows = [], [], []
    for index, extracted in enumerate(pipeline.extractor.extract_all(sources, cache)):
        (recording, facts), cases = usable[index]
        for case in cases:
            if extracted.status != "ok" and statuses[case] != "ok":
                statuses[case] = extracted.status
        marked = [event for case in cases if (event := cohort.cases[case].event)]
        for event, values in zip(extracted.events, extracted.features, strict=True):
            if (position := _most_overlapped(event, marked) if marked else 0) is not None:
                start, end = pipeline.extractor.span(event)
                statuses[cases[position]] = "ok"
                features.append(convert(values, pipeline.kind))
                events.append(event)
                rows.append(
                    (
                        min(end, facts.duration) - start,
                        index,
                        cases[position],
                        recording.audible or marked != [],
                    )
                )
    durations, recordings, owners, audible = np.array(rows).reshape(-1, 4).T
    segments = Segments(
        features,
        events,
        durations,
        recordings.astype(int),
        owners.astype(int),
        audible.astype(bool),
        sources,
        cohort.labels,
        cohort.subjects,
        cache,
    )
    return segments, statuses


def _usable_recordings(cohort: Cohort) -> list[tuple[Probed, list[int]]]:
    """Each recording once, with the cases that it serves: its visit, or each of its events."""
    recordings, cases = {}, defaultdict(list)
    for index, case in enumerate(cohort.cases):
        for one in case.recordings:
            if one.facts.status == "ok":
                recordings[id(one)] = one
                cases[id(one)].append(index)
    return [(one, cases[key]) for key, one in recordings.items()]


def _source(one: Probed) -> Source:
    return Source(one.recording.path.absolute(), one.facts.digest, one.recording.annotations)


def _most_overlapped(found: Event, marked: Sequence[Event]) -> int | None:
    overlaps = [min(found.end, event.end) - max(found.start, event.start) for event in marked]
    return int(np.argmax(overlaps)) if max(overlaps) > 0 else None
