"""Naming the peaks of a heart sound's envelope by the gaps between them."""

import numpy as np
from scipy.signal import correlate, find_peaks

_WINDOW_SECONDS = 12.0  # over which the rate is taken to be steady
_SYSTOLE_SECONDS = (0.17, 0.45)  # from the middle of S1 to the middle of S2
_SYSTOLE_SLACK = 0.15  # the usual deviation of each gap, as a share of it
_DIASTOLE_SLACK = 0.25
_RESTART_COST = 2.0  # of taking up the rhythm again after a stretch without it; a clear sound earns 1
_SOUND_COST = 0.2  # so that a ripple in a pause is not worth naming
_CLEAR_REWARD = 0.2  # a fainter peak may fill a place in a rhythm, but not begin or end one
_SYSTOLE_SHARE = 0.47  # of the period, at most: in a fast heart the two gaps blur into one lag
# Steady noise has loud moments about 1.5 times its quiet ones, which recur by chance alone.
_LEAST_CONTRAST, _CLEAR_CONTRAST, _CLEAR_LIKENESS = 1.2, 1.8, 0.35


def name_peaks(
    envelope: np.ndarray, peaks: np.ndarray, rate: int, *, bpm: tuple[float, float]
) -> list[tuple[int, int]]:
    """The peaks that best alternate a short gap, systole, with a longer one, diastole.

    Returns
    -------
    list of (int, int)
        Positions in ``peaks``, each with 0 for S1 or 1 for S2. Peaks that fit no rhythm are left out.
    """
    gaps, rewards = np.full((len(peaks), 2), np.nan), np.zeros(len(peaks))
    width = round(_WINDOW_SECONDS * rate)
    for start in range(0, len(envelope), width // 3):
        first = max(0, min(start - width // 3, len(envelope) - width))
        window = envelope[first : first + width]
        quiet, loud = np.quantile(window, [0.1, 0.9])
        if loud <= _LEAST_CONTRAST * max(quiet, 0):
            continue
        least_likeness = 0 if loud > _CLEAR_CONTRAST * quiet else _CLEAR_LIKENESS
        if rhythm := _gaps(np.minimum(window, loud), rate, bpm, least_likeness):
            inside = slice(*np.searchsorted(peaks, [start, start + width // 3]))
            heights = np.clip((envelope[peaks[inside]] - quiet) / (loud - quiet), 0, 1)
            gaps[inside], rewards[inside] = rhythm, np.sqrt(heights) - _SOUND_COST
    return _best_chain(peaks, rewards, gaps)


def _gaps(
    envelope: np.ndarray, rate: int, bpm: tuple[float, float], least_likeness: float
) -> tuple[float, float] | None:
    """The gap before an S1 and the gap before an S2, in samples, from the envelope's autocorrelation."""
    centred = envelope - envelope.mean()
    likeness = correlate(centred, centred, method="fft")[len(centred) - 1 :]
    lags = find_peaks(likeness[: round(60 / bpm[0] * rate) + 2])[0]
    periods = lags[lags >= 60 / bpm[1] * rate]
    if not len(periods) or likeness[periods].max() <= least_likeness * likeness[0]:
        return None
    period = periods[np.argmax(likeness[periods])]
    longest = min(round(_SYSTOLE_SECONDS[1] * rate), period // 2)
    shortest = min(round(_SYSTOLE_SECONDS[0] * rate), longest)
    systole = min(shortest + int(np.argmax(likeness[shortest : longest + 1])), _SYSTOLE_SHARE * period)
    return float(period - systole), float(systole)


def _best_chain(peaks: np.ndarray, rewards: np.ndarray, gaps: np.ndarray) -> list[tuple[int, int]]:
    """Dynamic programming: each sound earns its reward, and each gap costs its squared deviation."""
    totals = np.full((len(peaks), 2), -np.inf)
    before: dict[tuple[int, int], tuple[int, int] | None] = {}
    best_total, best = 0.0, None
    for index in np.flatnonzero(np.isfinite(gaps[:, 0])).tolist():
        is_clear = rewards[index] >= _CLEAR_REWARD
        for sound, slack in enumerate((_DIASTOLE_SLACK, _SYSTOLE_SLACK)):
            total, before[index, sound] = best_total - _RESTART_COST if is_clear else -np.inf, best
            gap = gaps[index, sound]
            for earlier in range(np.searchsorted(peaks, peaks[index] - 2 * gap), index):
                deviation = np.log((peaks[index] - peaks[earlier]) / gap) / slack
                if (chained := totals[earlier, 1 - sound] - deviation**2 / 4) > total:
                    total, before[index, sound] = chained, (earlier, 1 - sound)
            totals[index, sound] = total + rewards[index]
        if is_clear and totals[index].max() > best_total:
            best_total, best = totals[index].max(), (index, int(totals[index].argmax()))
    chain = []
    while best is not None:
        chain.append(best)
        best = before[best]
    return chain[::-1]
