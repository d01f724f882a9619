"""Hilbert vibration decomposition, on a signal whose range is about 2."""

import numba
import numpy as np
from scipy.fft import next_fast_len
from scipy.signal import butter, hilbert

from chestlab.dsp.sifting import zero_crossings

_SPENT_ENERGY = 1e-4  # of the signal's


def vibrations(x: np.ndarray, *, cutoff: float, max_modes: int) -> np.ndarray:
    sections = butter(4, cutoff, fs=1, output="sos")
    # The filter sees zeros beyond the ends, so its output is divided by the share of it that lies inside.
    tail = min(round(3 / cutoff), 4 * len(x))
    coverage = _smooth(np.ones(len(x), np.complex128), sections, tail).real
    modes: list[np.ndarray] = []
    residue = x - x.mean()
    floor = _SPENT_ENERGY * (residue @ residue)
    while len(modes) < max_modes and residue @ residue > floor:
        analytic = hilbert(residue, next_fast_len(len(x) + tail))[: len(x)]
        modes.append(_strongest(analytic, sections, tail, coverage))
        residue = residue - modes[-1]
    modes.sort(key=zero_crossings, reverse=True)
    return np.array([*modes, residue + x.mean()])


@numba.njit(cache=True, nogil=True, error_model="numpy")
def _strongest(analytic: np.ndarray, sections: np.ndarray, tail: int, coverage: np.ndarray) -> np.ndarray:
    """Weaker components make the frequency swing about the strongest one's; its average is the carrier."""
    turn = np.empty(len(analytic), np.complex128)
    turn[1:] = np.angle(analytic[1:] * analytic[:-1].conjugate())
    turn[0] = turn[1]
    carrier = np.exp(1j * np.cumsum(_smooth(turn, sections, tail).real / coverage))
    envelope = _smooth(analytic * carrier.conjugate(), sections, tail) / coverage
    return (envelope * carrier).real.copy()


@numba.njit(cache=True, nogil=True)
def _smooth(x: np.ndarray, sections: np.ndarray, tail: int) -> np.ndarray:
    """Filter forward and backward, letting the filter ring for ``tail`` samples past the end."""
    y = np.zeros(len(x) + tail, np.complex128)
    y[: len(x)] = x
    for _ in range(2):
        for b0, b1, b2, _a0, a1, a2 in sections:
            near = far = 0j
            for i in range(len(y)):
                out = b0 * y[i] + near
                near, far = b1 * y[i] - a1 * out + far, b2 * y[i] - a2 * out
                y[i] = out
        y = y[::-1].copy()
    return y[: len(x)]
