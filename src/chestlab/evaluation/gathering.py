"""Extracting a cohort's segments, and tying each to its case."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from chestlab.audio import Event
from chestlab.audio.clips import Device
from chestlab.evaluation.cases import Probed
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.pretrained import stand_ins
from chestlab.kinds import Clip, Deferred, Kind
from chestlab.screener.extraction import Extractor, Source
from chestlab.screener.scaling import convert
from chestlab.screener.segments import Segments


class Extraction(NamedTuple):
    """One recording's work, and the cases that it serves: its visit, or each of its events."""

    extractor: Extractor
    source: Source
    heard: Probed
    cases: list[int]


def fill_cache(
    cohort: Cohort, extractor: Extractor, *, with_features: bool = True, device: Device | None = None
) -> list[Extraction]:
    """Extract what the cohort's cache lacks."""
    heard, cases = {}, defaultdict(list)
    for index, case in enumerate(cohort.cases):
        for probed in case.recordings:
            if probed.properties.status == "ok":
                heard[id(probed)] = probed
                cases[id(probed)].append(index)
    unseen_by = stand_ins(extractor.segmenter, [probed.recording for probed in heard.values()], cohort.cache)
    extractors = {id(own): Extractor(own, extractor.representation) for own in unseen_by.values()}
    work = [
        Extraction(
            extractors[id(unseen_by[row])] if row in unseen_by else extractor,
            _source(probed)._replace(device=device),
            probed,
            cases[key],
        )
        for row, (key, probed) in enumerate(heard.items())
    ]
    for own in (extractor, *extractors.values()):
        own.fill(
            [item.source for item in work if item.extractor is own], cohort.cache, with_features=with_features
        )
    return work


def gather(
    cohort: Cohort, extractor: Extractor, kind: Kind, *, deferred: bool = False, device: Device | None = None
) -> Segments:
    """If ``deferred``, the features stay in the cache until they are used."""
    work = fill_cache(cohort, extractor, device=device)
    statuses = [case.recordings[0].properties.status for case in cohort.cases]
    statuses = ["no_events" if status == "ok" else status for status in statuses]
    features: list[Clip] = []
    events, rows = [], []
    for index, (own, source, (recording, properties), cases) in enumerate(work):
        extracted = own.cached(source, cohort.cache)
        for case in cases:
            if extracted.status != "ok" and statuses[case] != "ok":
                statuses[case] = extracted.status
        marked = [event for case in cases if (event := cohort.cases[case].event)]
        for number, (event, values) in enumerate(zip(extracted.events, extracted.features, strict=True)):
            if (position := _most_overlapped(event, marked) if marked else 0) is None:
                continue
            start, end = own.span(event)
            statuses[cases[position]] = "ok"
            events.append(event)
            rows.append(
                (
                    min(end, properties.duration) - start,
                    index,
                    cases[position],
                    recording.audible or marked != [],
                )
            )
            if deferred:
                features.append(
                    Deferred(partial(_read, own.cached_segment(source, cohort.cache), number, kind))
                )
            else:
                features.append(convert(values, kind))
    durations, recordings, owners, audible = np.array(rows).reshape(-1, 4).T
    return Segments(
        features=features,
        events=events,
        durations=durations,
        recordings=recordings.astype(int),
        cases=owners.astype(int),
        audible=audible.astype(bool),
        statuses=np.array(statuses),
        targets=cohort.targets,
        subjects=cohort.subjects,
        covariates=cohort.covariates,
        task=cohort.task,
        sources=[item.source for item in work],
        cache=cohort.cache,
    )


def _source(heard: Probed) -> Source:
    return Source(heard.recording.path.absolute(), heard.properties.digest, heard.recording.annotations)


def _read(segment: Callable[[int], np.ndarray], number: int, kind: Kind) -> np.ndarray:
    return convert(segment(number), kind)


def _most_overlapped(found: Event, marked: Sequence[Event]) -> int | None:
    overlaps = [min(found.end, event.end) - max(found.start, event.start) for event in marked]
    return int(np.argmax(overlaps)) if max(overlaps) > 0 else None
