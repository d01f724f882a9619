"""Frames, spectra and mel filters, with librosa's conventions and in NumPy alone.

Importing librosa and compiling its kernels costs each worker process seconds, which is more than
most sweeps spend on the spectra themselves.
"""

from functools import lru_cache

import numpy as np
import scipy.fft
from numpy.lib.stride_tricks import sliding_window_view

_SAMPLES_AT_ONCE = 2**16  # a block and its spectra then stay in the processor's cache, which halves the time
# Slaney's mel scale is linear up to this frequency, and logarithmic above it.
_KNEE_HZ, _KNEE_MEL, _LOG_STEP = 1000.0, 15.0, np.log(6.4) / 27


def frames(samples: np.ndarray, length: int, hop: int, *, centre: bool = False) -> np.ndarray:
    """A read-only ``(frames, length)`` view, with no rows if not one frame fits.

    With ``centre``, zeros are added at both ends, so that frame ``t`` is centred on sample ``t * hop``.
    """
    if centre:
        padded = np.zeros(len(samples) + 2 * (length // 2), samples.dtype)
        padded[length // 2 : length // 2 + len(samples)] = samples
        samples = padded
    if len(samples) < length:
        return np.empty((0, length), samples.dtype)
    return sliding_window_view(samples, length)[::hop]


@lru_cache(maxsize=32)
def hann(length: int) -> np.ndarray:
    """The periodic Hann window. Do not write to it."""
    return np.hanning(length + 1)[:-1].astype(np.float32)


def power_spectra(
    framed: np.ndarray, window: np.ndarray, *, n_fft: int | None = None, filters: np.ndarray | None = None
) -> np.ndarray:
    """The float32 ``(frames, bins)`` power of windowed frames, or ``(frames, bands)`` through ``filters``.

    It works a block at a time, so that with ``filters`` a long recording needs little memory.
    """
    n_fft = n_fft or len(window)
    result = np.empty((len(framed), n_fft // 2 + 1 if filters is None else len(filters)), np.float32)
    step = max(1, _SAMPLES_AT_ONCE // n_fft)
    for start in range(0, len(framed), step):
        block = slice(start, start + step)
        spectra = scipy.fft.rfft(framed[block] * window, n_fft, overwrite_x=True)
        power = np.square(np.abs(spectra))
        result[block] = power if filters is None else power @ filters.T
    return result


def mel_spectrogram(
    samples: np.ndarray,
    rate: int,
    *,
    n_fft: int,
    hop: int,
    bands: int,
    low_hz: float = 0.0,
    high_hz: float | None = None,
) -> np.ndarray:
    """``(bands, frames)`` of power, as ``librosa.feature.melspectrogram`` gives."""
    filters = mel_filters(rate, n_fft, bands, low_hz, high_hz)
    return power_spectra(frames(samples, n_fft, hop, centre=True), hann(n_fft), filters=filters).T


@lru_cache(maxsize=32)
def mel_filters(
    rate: int, n_fft: int, bands: int, low_hz: float = 0.0, high_hz: float | None = None
) -> np.ndarray:
    """Slaney's ``(bands, bins)`` triangles of equal area, as ``librosa.filters.mel``. Do not write to it."""
    mels = np.linspace(_slaney_mel(low_hz), _slaney_mel(high_hz or rate / 2), bands + 2)
    above_knee = _KNEE_HZ * np.exp(_LOG_STEP * (mels - _KNEE_MEL))
    edges = np.where(mels < _KNEE_MEL, mels * _KNEE_HZ / _KNEE_MEL, above_knee)
    triangles = _triangles(edges, np.fft.rfftfreq(n_fft, 1 / rate))
    return (triangles * (2 / (edges[2:] - edges[:-2]))[:, None]).astype(np.float32)


@lru_cache(maxsize=32)
def htk_mel_filters(
    rate: int, n_fft: int, bands: int, low_hz: float = 0.0, high_hz: float | None = None
) -> np.ndarray:
    """HTK's ``(bands, bins)`` triangles: of height 1, and straight on the mel axis. Do not write to it."""
    low, high = np.log1p(np.array([low_hz, high_hz or rate / 2]) / 700)
    bins = np.log1p(np.fft.rfftfreq(n_fft, 1 / rate) / 700)
    return _triangles(np.linspace(low, high, bands + 2), bins).astype(np.float32)


def mel_bands(power: np.ndarray, rate: int, bands: int) -> np.ndarray:
    """``(bands, frames)`` from ``(frames, bins)``, through `mel_filters` but skipping most of their zeros."""
    groups = _mel_groups(rate, 2 * (power.shape[1] - 1), bands)
    return np.concatenate([filters @ power[:, bins].T for filters, bins in groups])


def decibels(power: np.ndarray, *, range_db: float | None = 80.0) -> np.ndarray:
    """Power in dB, raised to at most ``range_db`` under its peak, as ``librosa.power_to_db`` gives."""
    level = 10 * np.log10(np.maximum(power, 1e-10))
    return level if range_db is None else np.maximum(level, level.max() - range_db)


def cepstra(log_bands: np.ndarray, count: int) -> np.ndarray:
    """The first ``count`` rows, c0 included, of the orthonormal DCT-II of ``(bands, frames)``."""
    return _cosines(len(log_bands), count) @ log_bands


@lru_cache(maxsize=32)
def _cosines(bands: int, count: int) -> np.ndarray:
    return scipy.fft.dct(np.eye(bands), axis=0, norm="ortho")[:count].astype(np.float32)


@lru_cache(maxsize=32)
def _mel_groups(rate: int, n_fft: int, bands: int) -> list[tuple[np.ndarray, slice]]:
    """Neighbouring filters, and the bins that any of them covers."""
    groups = []
    for filters in np.array_split(mel_filters(rate, n_fft, bands), 1 + bands // 12):
        covered = filters.max(axis=0) > 0
        bins = slice(covered.argmax(), len(covered) - covered[::-1].argmax())
        groups.append((filters[:, bins].copy(), bins))
    return groups


def _slaney_mel(hz: float) -> float:
    return hz * _KNEE_MEL / _KNEE_HZ if hz < _KNEE_HZ else _KNEE_MEL + np.log(hz / _KNEE_HZ) / _LOG_STEP


def _triangles(edges: np.ndarray, bins: np.ndarray) -> np.ndarray:
    corners = sliding_window_view(edges, 3)
    return np.array([np.interp(bins, corner, [0, 1, 0]) for corner in corners])
