"""The compiled sift that every EMD variant is made of.

It follows PyEMD's default rules for the ends, the spline and stopping, so the two give the same modes.
Noisy signals have an extremum every other sample, at no predictable place, so the loops over samples
hold no branch. Indices in them are unsigned, which spares numba's test for a negative index.

The kernels stay in one file because numba's cache does not notice a change in another.
"""

from typing import NamedTuple

import numba
import numpy as np
from numpy import uint64

FEWEST_EXTREMA = 3  # that can be sifted
_MAX_SIFTS = 999
_ENERGY_RATIO = 0.2
_SCALED_VARIANCE = 0.001
_MIRRORED = 4  # extrema reflected past each end: two for each envelope

_kernel = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})


class Scratch(NamedTuple):
    """Buffers that all sifts of one signal reuse."""

    marks: np.ndarray  # 1 at each extremum, or each knot
    extrema: np.ndarray  # their places; maxima and minima alternate
    times: np.ndarray  # of one envelope's knots
    heights: np.ndarray
    solver: np.ndarray  # rows: secant, upper diagonal, slope
    pieces: np.ndarray  # the four coefficients of each piece of the envelope
    mean: np.ndarray  # of the two envelopes


def scratch_for(length: int) -> Scratch:
    knots = length // 2 + 2 * _MIRRORED
    return Scratch(
        marks=np.zeros(length // 8 * 8 + 8, np.uint8),
        extrema=np.empty(length + 8, np.int64),
        times=np.empty(knots),
        heights=np.empty(knots),
        solver=np.empty((3, knots)),
        pieces=np.empty((knots, 4)),
        mean=np.empty(length),
    )


@_kernel
def sift(x: np.ndarray, cubic: bool, scratch: Scratch) -> int:
    """Turn ``x`` into its fastest mode, in place, and count its extrema: 0 for a trend, which has no mode."""
    extrema, mean = scratch.extrema, scratch.mean
    count = _find_extrema(x, scratch.marks, extrema)
    for _ in range(_MAX_SIFTS):
        if count < FEWEST_EXTREMA:
            return 0
        mean[:] = 0.0
        straddles_zero = True
        for first in range(2):
            side = 1.0 if x[extrema[first]] > x[extrema[first + 1]] else -1.0
            knots = _place_knots(x, extrema, count, first, side, scratch.times, scratch.heights)
            straddles_zero &= _all_on_side(scratch.heights, knots, side)
            _fit_pieces(scratch.times, scratch.heights, knots, cubic, scratch.solver, scratch.pieces)
            _add_half_envelope(scratch.times, knots, scratch.pieces, scratch.marks, mean)
        for i in range(len(x)):
            x[i] -= mean[i]
        count = _find_extrema(x, scratch.marks, extrema)
        if straddles_zero and abs(count - zero_crossings(x)) < 2 and _has_settled(x, mean):
            break
    return count


@_kernel
def mean_first_mode(
    x: np.ndarray, noises: np.ndarray, strength: float, cubic: bool, scratch: Scratch
) -> np.ndarray:
    """The mean fastest mode of ``x`` plus each row of ``noises``, which may be longer than it."""
    total, mode = np.zeros(len(x)), np.empty(len(x))
    for trial in range(len(noises)):
        for i in range(len(x)):
            mode[i] = x[i] + strength * noises[trial, i]
        if sift(mode, cubic, scratch) >= FEWEST_EXTREMA:
            for i in range(len(x)):
                total[i] += mode[i]
    return total / len(noises)


@_kernel
def zero_crossings(x: np.ndarray) -> int:
    """Changes of sign; a run of zeros counts once."""
    later = x[1:]
    count = int(x[0] == 0)
    for i in range(len(later)):
        count += (x[i] * later[i] < 0) | ((later[i] == 0) & (x[i] != 0))
    return count


@_kernel
def _find_extrema(x: np.ndarray, marks: np.ndarray, extrema: np.ndarray) -> int:
    here, after, inner = x[1:], x[2:], marks[1:]
    marks[:] = 0
    flats = 0
    for i in range(len(after)):
        rise, next_rise = here[i] - x[i], after[i] - here[i]
        inner[i] = ((rise > 0) & (next_rise < 0)) | ((rise < 0) & (next_rise > 0))
        flats += rise == 0
    if flats:
        _mark_plateaus(x, marks)
    count = uint64(0)
    words = marks.view(np.uint64)
    for word in range(len(words)):
        if words[word]:
            for offset in range(8):
                extrema[count] = 8 * word + offset
                count += marks[uint64(8 * word + offset)]
    return int(np.int64(count))


@_kernel
def _mark_plateaus(x: np.ndarray, marks: np.ndarray) -> None:
    """Mark the middle of each flat top and bottom, which quantised and clipped audio is full of."""
    start = 0
    for end in range(len(x) - 1):
        if x[end + 1] != x[end]:
            if 0 < start < end and (x[start - 1] < x[start]) == (x[end + 1] < x[end]):
                marks[int(np.rint((start + end) / 2))] = 1
            start = end + 1


@_kernel
def _place_knots(
    x: np.ndarray,
    extrema: np.ndarray,
    count: int,
    first: int,
    side: float,
    times: np.ndarray,
    heights: np.ndarray,
) -> int:
    """Every other extremum from ``first`` on, and their reflections past both ends (Rilling et al. 2003)."""
    knots = _reflect(x, extrema, count, 0, 1, first, side, times, heights, 0)
    if knots == 2:
        times[0], times[1], heights[0], heights[1] = times[1], times[0], heights[1], heights[0]
    inside = (count - first + 1) // 2
    for i in range(inside):
        place = extrema[uint64(first + 2 * i)]
        times[uint64(knots + i)] = place
        heights[uint64(knots + i)] = x[uint64(place)]
    last = (count - 1 - first) % 2
    return _reflect(x, extrema, count, count - 1, -1, last, side, times, heights, knots + inside)


@_kernel
def _reflect(
    x: np.ndarray,
    extrema: np.ndarray,
    count: int,
    outermost: int,
    inward: int,
    parity: int,
    side: float,
    times: np.ndarray,
    heights: np.ndarray,
    knots: int,
) -> int:
    """Append one envelope's knots beyond one end, going outward. Its extrema are those of ``parity``."""
    end = 0 if inward == 1 else len(x) - 1
    axis, begin, stop = end, 0, _MIRRORED
    outermost_side = side if parity == 0 else -side
    if outermost_side * (x[end] - x[extrema[outermost + inward]]) <= 0:
        # The end overshoots the nearest turn of its kind, so it counts as an extremum itself.
        stop -= 1
        if parity == 1:
            times[knots], heights[knots] = end, x[end]
            knots += 1
    else:
        shorter_reach = extrema[outermost + inward * (min(_MIRRORED, count - 1) - 1)]
        if inward * (2 * extrema[outermost] - shorter_reach - end) <= 0:
            axis, begin, stop = extrema[outermost], 1, _MIRRORED + 1
    for step in range(begin, min(stop, count)):
        if step % 2 == parity:
            place = extrema[outermost + inward * step]
            times[knots], heights[knots] = 2 * axis - place, x[place]
            knots += 1
    return knots


@_kernel
def _all_on_side(heights: np.ndarray, knots: int, side: float) -> bool:
    strays = 0
    for i in range(knots):
        strays += side * heights[i] < 0
    return strays == 0


@_kernel
def _fit_pieces(
    times: np.ndarray, heights: np.ndarray, knots: int, cubic: bool, solver: np.ndarray, pieces: np.ndarray
) -> None:
    """Half the envelope, as a polynomial in the time since each knot."""
    secants, slopes = solver[0], solver[2]
    next_times, next_heights, next_slopes = times[1:], heights[1:], slopes[1:]
    for i in range(knots - 1):
        secants[i] = (next_heights[i] - heights[i]) / (next_times[i] - times[i])
    if not cubic:
        for i in range(knots - 1):
            pieces[i, 0], pieces[i, 1], pieces[i, 2], pieces[i, 3] = heights[i] / 2, secants[i] / 2, 0.0, 0.0
        return
    _solve_slopes(times, secants, knots, solver[1], slopes)
    for i in range(knots - 1):
        per_width = 1 / (next_times[i] - times[i])
        bend = slopes[i] + next_slopes[i] - 2 * secants[i]
        pieces[i, 0] = heights[i] / 2
        pieces[i, 1] = slopes[i] / 2
        pieces[i, 2] = (secants[i] - slopes[i] - bend) * per_width / 2
        pieces[i, 3] = bend * per_width * per_width / 2


@_kernel
def _solve_slopes(
    t: np.ndarray, secants: np.ndarray, knots: int, upper: np.ndarray, slopes: np.ndarray
) -> None:
    """The spline's slope at each knot, by the Thomas algorithm: not-a-knot ends, or natural with 3 knots."""
    last = knots - 1
    diagonal, beside, value = _end_row(t[1] - t[0], t[2] - t[1], secants[0], secants[1], knots)
    ratio, slope = beside / diagonal, value / diagonal
    upper[0], slopes[0] = ratio, slope
    # The ratio is carried as a fraction, so that no row waits for the division of the row before.
    # Reducing it every 32 rows keeps it in range.
    for block in range(0, last - 1, 32):
        over, under = ratio, 1.0
        for i in range(block, min(block + 32, last - 1)):
            before, row, after = uint64(i), uint64(i + 1), uint64(i + 2)
            left, right = t[row] - t[before], t[after] - t[row]
            previous = under
            over, under = left * under, 2 * (left + right) * under - right * over
            pivot = previous / under
            ratio = left * pivot
            slope = 3 * (right * secants[before] + left * secants[row]) * pivot - right * pivot * slope
            upper[row], slopes[row] = ratio, slope
    diagonal, beside, value = _end_row(
        t[last] - t[last - 1], t[last - 1] - t[last - 2], secants[last - 1], secants[last - 2], knots
    )
    slope = (value - beside * slope) / (diagonal - beside * ratio)
    slopes[last] = slope
    for i in range(last - 1, -1, -1):
        slope = slopes[uint64(i)] - upper[uint64(i)] * slope
        slopes[uint64(i)] = slope


@_kernel
def _end_row(
    outer: float, inner: float, outer_secant: float, inner_secant: float, knots: int
) -> tuple[float, float, float]:
    if knots == 3:
        return 2.0, 1.0, 3 * outer_secant
    both = outer + inner
    return inner, both, ((outer + 2 * both) * inner * outer_secant + outer * outer * inner_secant) / both


@_kernel
def _add_half_envelope(
    times: np.ndarray, knots: int, pieces: np.ndarray, marks: np.ndarray, mean: np.ndarray
) -> None:
    length = len(mean)
    if knots * 6 < length:  # long pieces: a vector loop for each
        for i in range(knots - 1):
            start = max(0, int(times[i]))
            stop = length if i == knots - 2 else min(length, int(times[i + 1]))
            a, b, c, d, lead = pieces[i, 0], pieces[i, 1], pieces[i, 2], pieces[i, 3], start - times[i]
            for j in range(stop - start):
                u = lead + j
                mean[uint64(start + j)] += a + u * (b + u * (c + u * d))
        return
    marks[:] = 0
    for i in range(1, knots - 1):
        if times[uint64(i)] < length:
            marks[uint64(max(0.0, times[uint64(i)]))] += 1
    piece = uint64(0)
    for j in range(length):
        piece += marks[j]
        u = j - times[piece]
        mean[j] += pieces[piece, 0] + u * (pieces[piece, 1] + u * (pieces[piece, 2] + u * pieces[piece, 3]))


@numba.njit(cache=True, nogil=True, fastmath={"contract", "reassoc"})  # reordering lets the sums vectorise
def _has_settled(x: np.ndarray, removed: np.ndarray) -> bool:
    """Whether the last sift took little away. A mode with no energy left is settled too."""
    change, before = 0.0, 0.0
    for i in range(len(x)):
        change += removed[i] * removed[i]
        before += (x[i] + removed[i]) * (x[i] + removed[i])
    if change <= _ENERGY_RATIO * before:
        return True
    return change < _SCALED_VARIANCE * np.ptp(x + removed)
