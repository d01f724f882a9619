"""Statistical activity detection: where a signal's power is unlikely to be noise alone."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.signal import find_peaks

from chestlab.dsp.runs import bridged, lasting, runs

_BRIDGED_SECONDS = 0.1
_STEADY_SECONDS = 30  # over which the noise is taken to be steady
_DIP_DB = 8.0
_SILENCE = 1e-10  # of the peak power


def active_spans(
    power: np.ndarray, rate: int, *, ratios: Sequence[float], votes: int, min_seconds: float
) -> np.ndarray:
    """``(count, 2)`` starts and stops of the frames that at least ``votes`` of the detectors keep.

    With Gaussian noise of power N and a signal k times as strong, the likelihood of noise alone falls
    under a ``ratio`` of that of both where the power passes ``N (1 + k) / k * ln((1 + k) / ratio)``.
    A span is then split at each deep dip, since one breath phase can run into the next.
    """
    # Digital silence at the ends says nothing of the noise, unless it is all that a sound stands out from.
    audible = power >= _SILENCE * power.max()
    first, stop = int(audible.argmax()), len(power) - int(audible[::-1].argmax())
    spans = first + _spans(power[first:stop], rate, ratios, votes, min_seconds)
    return spans if len(spans) else _spans(power, rate, ratios, votes, min_seconds)


def _spans(
    power: np.ndarray, rate: int, ratios: Sequence[float], votes: int, min_seconds: float
) -> np.ndarray:
    noise, loud = _levels(power, _STEADY_SECONDS * rate)
    k = np.maximum(loud / noise - 1, 1e-3)
    shortest = max(1, round(min_seconds * rate))
    tally = np.zeros(len(power), int)
    for ratio in ratios:
        passed = power > noise * (1 + k) / k * np.log((1 + k) / ratio)
        for start, stop in lasting(bridged(runs(passed), _BRIDGED_SECONDS * rate), shortest):
            tally[start:stop] += 1
    spans: list[tuple[int, int]] = []
    for start, stop in lasting(runs(tally >= votes), shortest):
        cuts = [0]
        for dip in find_peaks(-10 * np.log10(power[start:stop]), prominence=_DIP_DB)[0]:
            if min(dip - cuts[-1], stop - start - dip) >= 2 * shortest:
                cuts.append(dip)
        spans += pairwise([*(start + cut for cut in cuts), stop])
    return np.array(spans, int).reshape(-1, 2)


def _levels(power: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """The power of the pauses and of the loud parts, around each frame."""
    blocks = np.array_split(power, max(1, len(power) // width))
    middles = (np.arange(len(blocks)) + 0.5) * len(power) / len(blocks)
    quiet, loud = np.array([np.quantile(block, [0.1, 0.9]) for block in blocks]).T
    quiet = np.maximum(quiet, 1e-5 * loud)  # digital silence is no estimate of the noise
    frames = np.arange(len(power))
    return np.interp(frames, middles, quiet), np.interp(frames, middles, loud)
