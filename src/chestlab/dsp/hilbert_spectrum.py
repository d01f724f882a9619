"""Twelve moments of the Hilbert spectrum of a signal's modes."""

import numpy as np
from scipy.fft import next_fast_len
from scipy.signal import hilbert
from scipy.special import entr

MOMENT_NAMES = (
    "frequency_std",
    "time_std",
    "frequency_variance",
    "time_variance",
    "frequency_half_sum",
    "frequency_mean",
    "frequency_max",
    "frequency_kurtosis",
    "frequency_skewness",
    "time_entropy",
    "frequency_entropy",
    "frequency_shannon_energy",
)
_BINS = 256


def marginals(modes: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The modes' amplitude at each frequency up to Nyquist's, averaged over time, and at each time."""
    length = modes.shape[1]
    analytic = hilbert(modes, next_fast_len(length))[:, :length]
    turns = np.abs(np.angle(analytic[:, 1:] * analytic[:, :-1].conj()))
    amplitude = np.abs(analytic[:, 1:])
    bins = np.minimum((turns * (_BINS / np.pi)).astype(int), _BINS - 1)
    return np.bincount(bins.ravel(), amplitude.ravel(), _BINS) / (length - 1), amplitude.sum(axis=0)


def spectrum_moments(modes: np.ndarray) -> np.ndarray:
    """The values that `MOMENT_NAMES` names. Entropies run from 0 to 1, whatever the length."""
    by_frequency, by_time = marginals(modes)
    standard = (by_frequency - by_frequency.mean()) / (by_frequency.std() or 1.0)
    return np.array(
        [
            by_frequency.std(),
            by_time.std(),
            by_frequency.var(),
            by_time.var(),
            by_frequency.sum() / 2,
            by_frequency.mean(),
            by_frequency.max(),
            np.mean(standard**4),
            np.mean(standard**3),
            _entropy(by_time),
            _entropy(by_frequency),
            entr(by_frequency**2).sum(),
        ]
    )


def _entropy(marginal: np.ndarray) -> float:
    return float(entr(marginal / (marginal.sum() or 1.0)).sum() / np.log(len(marginal)))
