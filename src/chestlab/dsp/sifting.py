"""The compiled sift that every EMD variant is made of.

It follows PyEMD's default rules for the ends, the spline and stopping, so the two give the same modes.
Noisy signals have an extremum every other sample, at no predictable place, so the loops over samples
hold no branch. Indices in them are unsigned, which spares numba's test for a negative index.

Keep the order of the arithmetic: with straight envelopes rounding decides what is an extremum, so another
order gives other modes, and stored models other scores.

The kernels stay in one file because numba's cache does not notice a change in another.
"""

from typing import Any, NamedTuple

import numba
import numpy as np
from numba.extending import intrinsic
from numpy import uint64

FEWEST_EXTREMA = 3  # that can be sifted
_MAX_SIFTS = 999
_ENERGY_RATIO = 0.2
_SCALED_VARIANCE = 0.001
_MIRRORED = 4  # extrema reflected past each end: two for each envelope
_RUN = 16  # samples that one turn of a vector loop takes

_kernel = numba.njit(cache=True, nogil=True, error_model="numpy", fastmath={"contract"})


class Scratch(NamedTuple):
    """Buffers that all sifts of one signal reuse."""

    extrema: np.ndarray  # their places; maxima and minima alternate
    times: np.ndarray  # of one envelope's knots
    pieces: np.ndarray  # rows: the envelope's coefficients at each knot, from its height to the cubic term
    solver: np.ndarray  # rows: secant, upper diagonal
    envelopes: np.ndarray  # both, from one length before the signal to one after it, as far as knots can lie


def scratch_for(length: int) -> Scratch:
    knots = length // 2 + 2 * _MIRRORED
    return Scratch(
        extrema=np.empty(length, np.int64),
        times=np.empty(knots),
        pieces=np.empty((4, knots)),
        solver=np.empty((2, knots)),
        envelopes=np.empty((2, 3 * length + _RUN)),
    )


@_kernel
def sift(x: np.ndarray, cubic: bool, scratch: Scratch) -> int:
    """Turn ``x`` into its fastest mode, in place, and count its extrema: 0 for a trend, which has no mode."""
    extrema, times, pieces, solver, envelopes = scratch
    heights, one, other = pieces[0], envelopes[0, len(x) :], envelopes[1, len(x) :]
    count = _find_extrema(x, extrema)
    for _ in range(_MAX_SIFTS):
        if count < FEWEST_EXTREMA:
            return 0
        straddles_zero = True
        for first in range(2):
            side = 1.0 if x[extrema[first]] > x[extrema[first + 1]] else -1.0
            knots = _place_knots(x, extrema, count, first, side, times, heights)
            straddles_zero = straddles_zero and _all_on_side(heights, knots, side)
            _fit_pieces(times, knots, cubic, solver, pieces)
            _draw_envelope(times, knots, pieces, len(x), envelopes[first])
        for i in range(len(x)):
            x[i] -= (one[i] + other[i]) / 2
        count = _find_extrema(x, extrema)
        if straddles_zero and abs(count - zero_crossings(x)) < 2 and _has_settled(x, one, other):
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


@intrinsic
def _lowest_bit(_typing_context: Any, word: Any) -> tuple[Any, Any]:
    """The place of a word's lowest set bit: one instruction, for which NumPy has no function."""

    def emit(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], context.get_constant(numba.boolean, False))

    return numba.int64(word), emit


@_kernel
def _find_extrema(x: np.ndarray, extrema: np.ndarray) -> int:
    """Mark the turns among 64 samples as the bits of a word, then list the places of those bits."""
    before, here, after = x, x[1:], x[2:]
    count, flats = 0, int(len(x) > 1 and x[0] == x[1])
    for block in range(0, len(after), 64):
        turns = uint64(0)
        for bit in range(min(64, len(after) - block)):
            i = uint64(block + bit)
            turns |= uint64((before[i] < here[i]) != (here[i] < after[i])) << uint64(bit)
            flats += here[i] == after[i]
        if flats:
            return _find_extrema_among_plateaus(x, extrema)
        while turns:
            extrema[uint64(count)] = block + 1 + _lowest_bit(turns)  # type: ignore[call-arg]
            count += 1
            turns &= turns - uint64(1)
    return count


@_kernel
def _find_extrema_among_plateaus(x: np.ndarray, extrema: np.ndarray) -> int:
    """A flat top or bottom, which quantised and clipped audio is full of, has its extremum in the middle."""
    count, start, rose = 0, 0, False
    for end in range(len(x) - 1):
        if x[end + 1] != x[end]:
            rises = x[end + 1] > x[end]
            extrema[uint64(count)] = end if start == end else int(np.rint((start + end) / 2))
            count += (start > 0) & (rises != rose)
            start, rose = end + 1, rises
    return count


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
def _fit_pieces(times: np.ndarray, knots: int, cubic: bool, solver: np.ndarray, pieces: np.ndarray) -> None:
    """The envelope through the heights in ``pieces``, as a polynomial in the time since each knot."""
    heights, slopes, squares, cubes = pieces[0], pieces[1], pieces[2], pieces[3]
    secants = solver[0] if cubic else slopes
    for i in range(knots - 1):
        secants[i] = (heights[i + 1] - heights[i]) / (times[i + 1] - times[i])
    if not cubic:
        for i in range(knots - 1):
            squares[i], cubes[i] = 0.0, 0.0
        return
    _solve_slopes(times, secants, knots, solver[1], slopes)
    for i in range(knots - 1):
        per_width = 1 / (times[i + 1] - times[i])
        bend = slopes[i] + slopes[i + 1] - 2 * secants[i]
        squares[i] = (secants[i] - slopes[i] - bend) * per_width
        cubes[i] = bend * per_width * per_width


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
def _draw_envelope(
    times: np.ndarray, knots: int, pieces: np.ndarray, length: int, envelope: np.ndarray
) -> None:
    """Draw each piece in whole runs, which vectorise however short it is. The next overwrites the excess."""
    times[knots - 1] += 1  # the last piece includes its end
    start = length + int(times[0])
    for i in range(knots - 1):
        stop = length + int(times[i + 1])
        a, b, c, d = pieces[0, i], pieces[1, i], pieces[2, i], pieces[3, i]
        for j in range((stop - start + _RUN - 1) & -_RUN):
            u = np.float64(np.int32(j))  # AVX2 converts only 32-bit integers to floats
            envelope[uint64(start + j)] = a + u * (b + u * (c + u * d))
        start = stop


@numba.njit(cache=True, nogil=True, fastmath={"contract", "reassoc"})  # reordering lets the sums vectorise
def _has_settled(x: np.ndarray, one: np.ndarray, other: np.ndarray) -> bool:
    """Whether taking off the mean of two envelopes changed little. A mode with no energy is settled too."""
    change, before = 0.0, 0.0
    for i in range(len(x)):
        removed = (one[i] + other[i]) / 2
        change += removed * removed
        before += (x[i] + removed) * (x[i] + removed)
    if change <= _ENERGY_RATIO * before:
        return True
    lowest, highest = np.inf, -np.inf
    for i in range(len(x)):
        sample = x[i] + (one[i] + other[i]) / 2
        lowest, highest = min(lowest, sample), max(highest, sample)
    return change < _SCALED_VARIANCE * (highest - lowest)


@_kernel
def is_spent(residue: np.ndarray, least_range: float, least_sum: float) -> bool:
    """Whether too little is left to decompose. Mostly the first few samples show that it is not."""
    lowest, highest, total = np.inf, -np.inf, 0.0
    for sample in residue:
        lowest, highest, total = min(lowest, sample), max(highest, sample), total + abs(sample)
        if highest - lowest >= least_range and total >= least_sum:
            return False
    return True
