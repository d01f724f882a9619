"""From breath sounds, as ``(count, 2)`` starts and ends in seconds, to their phases and to whole breaths."""

import numpy as np
from scipy.ndimage import median_filter

_BRIEF_PAUSE = 0.2  # seconds; differences between briefer pauses mean little
_LONGEST_HOLD = 0.5  # between an inspiration and its expiration, as a share of the inspiration
_UNHEARD_SECONDS = 0.1  # for which air flows before it makes a sound
_FLOWING = 0.7  # the share of a cycle in which air flows
_USUAL_CYCLE_SECONDS = 2.0
_NEIGHBOURS = 15


def by_timing(spans: np.ndarray) -> np.ndarray:
    """Which spans are inspirations. The outer two may be cut short, so each is unlike its neighbour."""
    lengths = np.log(spans[:, 1] - spans[:, 0])
    if len(spans) < 3:
        return np.arange(len(spans)) == 0
    pauses = np.log(spans[1:, 0] - spans[:-1, 1] + _BRIEF_PAUSE)
    follows_longer_pause = pauses[:-1] - pauses[1:]
    is_shorter = (lengths[:-2] + lengths[2:]) / 2 - lengths[1:-1]
    inner = follows_longer_pause + is_shorter > 0
    return np.concatenate([~inner[:1], inner, ~inner[-1:]])


def by_pairing(spans: np.ndarray) -> np.ndarray:
    """As `by_timing`, but an expiration must closely follow an inspiration.

    Over the chest, quiet expiration is often silent, so a sound that stands alone is an inspiration.
    """
    inspired = by_timing(spans)
    close = spans[1:, 0] - spans[:-1, 1] <= _LONGEST_HOLD * (spans[:-1, 1] - spans[:-1, 0])
    if len(spans) > 1 and not inspired[0]:
        # It may be the end of a breath that began before the recording, if the next one is a pair too.
        inspired[0] = not (len(spans) > 2 and close[1] and not inspired[2])
    for later in range(1, len(spans)):
        inspired[later] |= not (inspired[later - 1] and close[later - 1])
    return inspired


def whole_breaths(spans: np.ndarray, inspired: np.ndarray, duration: float) -> np.ndarray:
    """Each inspiration with the expiration after it, or with the time that a silent one would take.

    A sound that the recording begins with is left out: it is part of a breath, or the stethoscope landing.
    """
    firsts = np.flatnonzero(inspired & (spans[:, 0] >= _UNHEARD_SECONDS))
    if not len(firsts):
        return np.empty((0, 2))
    starts, heard_until = spans[firsts, 0], np.maximum.reduceat(spans[:, 1], firsts)
    cycles = np.diff(starts) if len(starts) > 1 else np.array([_USUAL_CYCLE_SECONDS])
    usual = median_filter(np.append(cycles, np.median(cycles)), _NEIGHBOURS, mode="reflect")[: len(starts)]
    starts = np.maximum(starts - _UNHEARD_SECONDS, np.append(0, heard_until[:-1]))
    ends = np.maximum(heard_until, starts + _FLOWING * usual)
    return np.column_stack([starts, np.minimum(ends, np.append(starts[1:], duration))])
