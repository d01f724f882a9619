"""Heart cycles from the times of S1 and S2."""

from collections.abc import Sequence

import numpy as np

Sound = tuple[float, float, str]
"""Start and end in seconds, and ``S1`` or ``S2``."""

# Breathing moves the period by less than this; a cycle with two missed sounds is twice as long.
_PERIOD_RATIO = 1.5


def whole_beats(sounds: Sequence[Sound], *, max_beats: int | None = None) -> list[tuple[float, float]]:
    """Each complete beat, from the start of an S1 to the start of the next, in order of time.

    A beat holds exactly one S2, and lasts within a factor of 1.5 of the median beat. Where there are
    more than ``max_beats``, those nearest the median length are kept, as the least likely to be errors.
    """
    cycles = _cycles(sounds)
    if max_beats is not None and len(cycles) > max_beats:
        periods = cycles[:, 4] - cycles[:, 0]
        typical = np.argsort(np.abs(periods - np.median(periods)), kind="stable")[:max_beats]
        cycles = cycles[np.sort(typical)]
    return [(float(cycle[0]), float(cycle[4])) for cycle in cycles]


def cycle_measures(sounds: Sequence[Sound]) -> dict[str, float]:
    """The heart rate and the median width of each part of the cycle; empty if no beat is complete.

    Systole runs from the end of S1 to the start of S2, and diastole from the end of S2 to the next S1.
    """
    cycles = _cycles(sounds)
    if not len(cycles):
        return {}
    widths = np.median(np.diff(cycles), axis=0)
    names = ("s1_seconds", "systole_seconds", "s2_seconds", "diastole_seconds")
    return {**heart_rate(cycles[:, 4] - cycles[:, 0]), **dict(zip(names, widths.tolist(), strict=True))}


def heart_rate(periods: Sequence[float] | np.ndarray) -> dict[str, float]:
    """Beats a minute from the lengths of beats in seconds, under its name in `cycle_measures`."""
    return {"heart_rate_bpm": 60 / float(np.mean(periods))}


def _cycles(sounds: Sequence[Sound]) -> np.ndarray:
    """A row for each beat: the start and end of S1, the start and end of S2, the start of the next S1."""
    ordered = sorted(sound for sound in sounds if sound[2] in ("S1", "S2"))
    rows = [
        (first[0], first[1], second[0], second[1], following[0])
        for first, second, following in zip(ordered, ordered[1:], ordered[2:], strict=False)
        if (first[2], second[2], following[2]) == ("S1", "S2", "S1")
    ]
    if not rows:
        return np.empty((0, 5))
    cycles = np.array(rows)
    periods = cycles[:, 4] - cycles[:, 0]
    usual = np.quantile(periods, 0.5, method="lower")
    return cycles[(periods < usual * _PERIOD_RATIO) & (periods > usual / _PERIOD_RATIO)]
