"""The input of lung_net, and the pooling of its output, in NumPy."""

import numpy as np
from scipy.special import softmax

from chestlab.dsp import spectra
from chestlab.neural.frames import FRAMES_PER_SECOND

RATE = 4000
LOW_HZ, HIGH_HZ = 60.0, 1400.0
FINE_BANDS, BRIEF_BANDS = 48, 8
ROWS = FINE_BANDS + 2 * BRIEF_BANDS
FINE, PEAKS, TROUGHS = slice(FINE_BANDS), slice(FINE_BANDS, ROWS, 2), slice(FINE_BANDS + 1, ROWS, 2)
GAP = 4  # frames of zeros on each side of a clip
_HOP = RATE // FRAMES_PER_SECOND
_BRIEF_PER_FRAME = 5


def lung_power(samples: np.ndarray) -> np.ndarray:
    """``(frames, ROWS)`` from samples at `RATE`, scaled so that white noise has its variance in each band.

    The `FINE` rows come from windows of 64 ms, which resolve a wheeze but smear a crackle. So each frame
    also has five windows of 8 ms, of which the `PEAKS` rows keep the loudest and `TROUGHS` the faintest.
    """
    count = 1 + len(samples) // _HOP
    step = _HOP // _BRIEF_PER_FRAME
    padded = np.pad(samples, (128, 128 + _HOP), mode="reflect")
    fine = _band_power(padded, 256, _HOP, FINE_BANDS)[:count]
    brief = _band_power(padded[128 - 16 - 2 * step :], 32, step, BRIEF_BANDS)[: count * _BRIEF_PER_FRAME]
    brief = brief.reshape(count, _BRIEF_PER_FRAME, BRIEF_BANDS)
    power = np.empty((count, ROWS), np.float32)
    power[:, FINE], power[:, PEAKS], power[:, TROUGHS] = fine, brief.max(axis=1), brief.min(axis=1)
    return power


def row_places() -> np.ndarray:
    """Where each row's band lies on the mel scale, from 0 at `LOW_HZ` to 1 at `HIGH_HZ`."""
    fine, brief = (np.linspace(0, 1, bands + 2)[1:-1] for bands in (FINE_BANDS, BRIEF_BANDS))
    return np.concatenate([fine, brief.repeat(2)])


def is_lung_mel(frames: np.ndarray) -> bool:
    """Whether ``(frames, rows)`` are laid out as `lung_power` lays them out."""
    return frames.shape[1] == ROWS and bool(np.all(frames[:, PEAKS] >= frames[:, TROUGHS]))


def attended(logits: np.ndarray) -> np.ndarray:
    """``(frames, classes)`` from ``(frames, 2 * classes)``: each class's evidence, times its attention."""
    evidence, attention = np.split(logits, 2, axis=1)
    return softmax(attention, axis=0) * evidence


def _band_power(samples: np.ndarray, length: int, hop: int, bands: int) -> np.ndarray:
    size, window = max(length, 64), spectra.hann(length)
    filters = spectra.htk_mel_filters(RATE, size, bands, LOW_HZ, HIGH_HZ)
    filters = filters / (filters.sum(axis=1, keepdims=True) * np.square(window).sum())
    return spectra.power_spectra(spectra.frames(samples, length, hop), window, n_fft=size, filters=filters)
