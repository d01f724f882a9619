"""Evidence over time from scoring alone: a segment's evidence is shared between its halves, again and again.

Each half is scored by itself in the segment's background, and left out of the segment. Only the difference
between the two halves is used. They were edited alike, so what the model makes of any edit cancels.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chestlab.explaining.segments import Segment
from chestlab.explaining.stretches import Stretch
from chestlab.explaining.weighing import Scales

HALVINGS = 64
_SHORTEST_SECONDS = 0.05
_FULL_EFFORT_SECONDS = 30  # a longer segment costs more to score, so it is halved fewer times
_LEAST_EFFORT = 1 / 4


class _Part(NamedTuple):
    segment: Segment
    first: int
    stop: int
    evidence: np.ndarray

    @property
    def seconds(self) -> float:
        return (self.stop - self.first) / self.segment.clip.rate


def by_halving(scales: Scales, segments: Sequence[Segment], halvings: int) -> list[Stretch]:
    """Half of the effort goes to the longest parts, and the rest to those that stand out most."""
    parts = [_Part(segment, 0, segment.heard, segment.weight * segment.evidence) for segment in segments]
    usual = sum(part.evidence for part in parts) / sum(part.seconds for part in parts)
    spent = 0.0
    while spent < halvings:
        ranks = {
            (round(part.seconds, 2) * (spent < halvings / 2), np.abs(excess).max(), place)
            for place, part in enumerate(parts)
            if part.seconds >= 2 * _SHORTEST_SECONDS
            for excess in [part.evidence - usual * part.seconds]
        }
        if not ranks:
            break
        part = parts.pop(max(ranks)[-1])
        parts += _halves(scales, part)
        spent += np.clip(part.segment.clip.duration / _FULL_EFFORT_SECONDS, 1, 1 / _LEAST_EFFORT)
    return [
        Stretch(own.start + first / own.clip.rate, own.start + stop / own.clip.rate, evidence[np.newaxis])
        for own, first, stop, evidence in parts
    ]


def _halves(scales: Scales, part: _Part) -> list[_Part]:
    segment, first, stop, evidence = part
    middle = (first + stop) // 2
    trials = segment.background.trials(first, middle, stop)
    early_alone, late_alone, without_early, without_late = scales.of_clips(trials)
    # Leaving out alone would miss a sound that is repeated, since the score stands without any one of them.
    lead = segment.weight * ((early_alone - late_alone) + (without_late - without_early)) / 2
    return [
        _Part(segment, first, middle, (evidence + lead) / 2),
        _Part(segment, middle, stop, (evidence - lead) / 2),
    ]
