"""The Choi-Williams distribution of a periodic signal, and its marginals without it.

Both take ``n`` real samples, a multiple of 4, and have ``n / 2`` frequencies at steps of ``rate / n``.
"""

import numpy as np
import scipy.fft

from chestlab.errors import InputError


def marginals(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The sums of `distribution` over frequency and over time, which are the same for every sigma."""
    spectrum, analytic = _analytic(samples)
    over_time, over_frequency = np.abs(analytic) ** 2, np.abs(spectrum) ** 2
    return over_time / over_time.sum(), over_frequency / over_frequency.sum()


def distribution(samples: np.ndarray, *, sigma: float = 0.05) -> np.ndarray:
    """``(frequencies, times)`` of the analytic signal, with a sum of 1. A lower ``sigma`` smooths more.

    References
    ----------
    Choi and Williams (1989), IEEE Trans. ASSP 37, 862-871.
    """
    analytic = _analytic(samples)[1]
    count = len(analytic)
    half_lags = np.arange(count // 4 + 1)
    products = np.array([np.roll(analytic, -lag) * np.roll(analytic, lag).conj() for lag in half_lags])
    doppler = 2 * np.pi * np.fft.fftfreq(count)
    ambiguity = scipy.fft.fft(products) * np.exp(-(np.outer(2 * half_lags, doppler) ** 2) / sigma)
    energy = scipy.fft.hfft(scipy.fft.ifft(ambiguity), count // 2, axis=0)
    return energy / energy.sum()


def _analytic(samples: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The spectrum under half the sample rate, and the signal that has only that."""
    if len(samples) % 4 or not np.any(samples):
        raise InputError("The Choi-Williams distribution needs a multiple of 4 samples, not all zero.")
    spectrum = scipy.fft.rfft(np.asarray(samples, np.float64))[:-1]
    spectrum[0] /= 2
    return spectrum, scipy.fft.ifft(spectrum, len(samples))
