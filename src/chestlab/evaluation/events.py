"""Scoring found events against annotated ones."""

from collections.abc import Sequence
from functools import partial

import numpy as np
from scipy import sparse, stats

from chestlab.audio import Event
from chestlab.metrics.bootstrap import Bootstrap, flat
from chestlab.metrics.statistic import Statistic

MIN_IOU = 0.5
MAX_CENTRE_SECONDS = 0.06
_HEART_SOUNDS = ("S1", "S2")
_HEART_GAPS = ("systole", "diastole")
_FRAME_SECONDS = 0.01
_SLACK = 1e-9  # times are decimals, so a pair exactly on a limit may round to either side
_RULES = ("", "overlap_", "frame_")


def scored(events: Sequence[Event]) -> list[Event]:
    """The events that count. Systole and diastole only say where a heart recording is annotated."""
    return [event for event in events if event.label not in _HEART_GAPS]


def is_heart(annotations: Sequence[Event]) -> bool:
    return any(event.label in _HEART_SOUNDS + _HEART_GAPS for event in annotations)


def tally(found: Sequence[Event], annotations: Sequence[Event], *, heart: bool, labelled: bool) -> np.ndarray:
    """One recording's counts, which add up over recordings and which `event_scores` turns into scores.

    There is a row for each rule: one-to-one matching, any overlap, and frames of 10 ms. The columns are
    the found that are right, all found, the annotated that are found, and all annotated.

    Parameters
    ----------
    heart
        Match by centres within 60 ms, and ignore what is found where nothing is annotated. Otherwise
        match at an intersection over union of 0.5 or more, anywhere in the recording.
    labelled
        Labels must agree too.
    """
    found, truth = scored(found), scored(annotations)
    if not labelled:
        found, truth = ([Event(*event[:2]) for event in events] for events in (found, truth))
    close, touching = _pairs(found, truth, heart)
    matched = sparse.csgraph.maximum_bipartite_matching(close, perm_type="row") >= 0

    count = int(max((event.end for event in (*found, *annotations)), default=0) / _FRAME_SECONDS) + 1
    judged = _covered(annotations, count) if heart else np.ones(count, bool)
    centres = np.array([(event.start + event.end) / 2 / _FRAME_SECONDS for event in found], int)
    counted = matched | judged[centres]

    frames = np.zeros(4, int)
    for label in {event.label for event in (*found, *truth)}:
        ours, theirs = (_covered([e for e in side if e.label == label], count) for side in (found, truth))
        both = (ours & theirs).sum()
        frames += [both, (ours & judged).sum(), both, theirs.sum()]
    touching = touching[:, counted]
    overlaps = [(touching.sum(axis=0) > 0).sum(), counted.sum(), (touching.sum(axis=1) > 0).sum(), len(truth)]
    return np.array([[matched.sum(), counted.sum(), matched.sum(), len(truth)], overlaps, frames])


def event_scores(
    tallies: Sequence[np.ndarray], subjects: Sequence[str], *, bootstrap: int = 1000, seed: int = 0
) -> dict[str, float]:
    """Precision, recall and F1 under each rule, with 95% intervals from a bootstrap over subjects.

    A ratio with nothing to count, such as the precision of a segmenter that finds nothing, is 0.
    """
    counts = np.array(tallies, float)
    totals, people = counts.sum(axis=0), np.asarray(subjects)
    statistics = {
        rule + name: Statistic(
            partial(_weighted, name, counts[:, row]),
            len(counts),
            len(set(people[counts[:, row].any(axis=1)])),
        )
        for name in ("f1", "precision", "recall")
        for row, rule in enumerate(_RULES)
    }
    scores = {"n_matched": totals[0, 0], "n_found": totals[0, 1], "n_annotated": totals[0, 3]}
    if bootstrap and len(set(subjects)) > 1:
        scores |= flat(Bootstrap(people, bootstrap, seed).estimates(statistics))
    else:
        scores |= {name: statistic.value for name, statistic in statistics.items()}
    return {name: float(value) for name, value in scores.items()}


def duration_statistics(events: Sequence[Event]) -> dict[str, float]:
    """The spread of the events' lengths in seconds, with the bounds that hold 95% of them.

    ``normality_p`` is from the D'Agostino-Pearson test, which needs 20 events that differ in length.
    """
    if not events:
        return {}
    lengths = np.array([event.duration for event in events])
    marks = np.quantile(lengths, [0, 0.025, 0.5, 0.975, 1])
    result = dict(zip(("min", "low", "median", "high", "max"), marks, strict=True))
    result |= {"mean": lengths.mean(), "std": lengths.std()}
    if len(lengths) >= 20 and lengths.std() > 1e-6:
        result["normality_p"] = stats.normaltest(lengths).pvalue
    return {name: float(value) for name, value in result.items()}


def _pairs(found: Sequence[Event], truth: Sequence[Event], heart: bool) -> list[sparse.csr_array]:
    """Which ``(annotated, found)`` pairs may be matched, and which overlap at all."""
    starts, ends = np.array([event[:2] for event in found], float).reshape(-1, 2).T
    labels = np.array([event.label for event in found], str)
    close, touching = (sparse.lil_array((len(truth), len(found)), dtype=bool) for _ in range(2))
    for row, (start, end, label) in enumerate(truth):
        shared = np.minimum(ends, end) - np.maximum(starts, start)
        if heart:
            near = np.abs(starts + ends - start - end) / 2 <= MAX_CENTRE_SECONDS + _SLACK
        else:
            near = shared + _SLACK >= MIN_IOU * (ends - starts + end - start - shared)
        for pairs, chosen in ((close, near), (touching, shared > _SLACK)):
            columns = np.flatnonzero(chosen)
            pairs[row, columns[labels[columns] == label]] = True
    return [close.tocsr(), touching.tocsr()]


def _covered(events: Sequence[Event], count: int) -> np.ndarray:
    mask = np.zeros(count, bool)
    for event in events:
        mask[max(0, round(event.start / _FRAME_SECONDS)) : round(event.end / _FRAME_SECONDS)] = True
    return mask


def _weighted(name: str, counts: np.ndarray, weights: np.ndarray) -> np.ndarray:
    return _ratios(weights @ counts)[name]


def _ratios(counts: np.ndarray) -> dict[str, np.ndarray]:
    precision = counts[..., 0] / np.maximum(counts[..., 1], 1)
    recall = counts[..., 2] / np.maximum(counts[..., 3], 1)
    f1 = 2 * precision * recall / np.maximum(precision + recall, 1e-12)
    return {"f1": f1, "precision": precision, "recall": recall}
