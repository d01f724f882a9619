"""Energy by pitch class, after Ellis's chroma analysis, with librosa's conventions."""

from functools import lru_cache

import numpy as np

A0_HZ = 27.5
PEAKS_HZ = (150, 4000)
TUNINGS = np.linspace(-0.5, 0.5, 101)


def chromagram(power: np.ndarray, rate: int, classes: int) -> np.ndarray:
    """``(classes, frames)`` from ``(frames, bins)`` of power, as ``librosa.feature.chroma_stft`` gives."""
    n_fft = 2 * (power.shape[1] - 1)
    energy = _filters(rate, n_fft, classes, _tuning(power, rate / n_fft, classes)) @ power.T
    peaks = energy.max(axis=0)
    return energy / np.where(peaks < np.finfo(np.float32).tiny, 1, peaks)


def _tuning(power: np.ndarray, bin_hz: float, classes: int) -> float:
    """The commonest offset of the stronger spectral peaks from A440's scale, as a fraction of a class."""
    first, stop = np.clip(np.ceil(np.divide(PEAKS_HZ, bin_hz)).astype(int), 1, power.shape[1] - 1)
    rows, columns = np.divmod(
        np.flatnonzero(power[:, first:stop] > 0.1 * power.max(axis=1, keepdims=True)), max(1, stop - first)
    )
    columns += first
    below, centre, above = (power[rows, columns + step] for step in (-1, 0, 1))
    is_peak = (centre > below) & (centre >= above)
    if not is_peak.any():
        return 0.0
    below, centre, above = below[is_peak], centre[is_peak], above[is_peak]
    # The vertex of the parabola through each peak and its neighbours.
    slope = (above - below) / 2
    shift = slope / ((centre - below) + (centre - above))
    height = centre + slope * shift / 2
    hz = ((columns[is_peak] + shift) * bin_hz).astype(np.float32)[height >= np.median(height)]
    offsets = np.mod(classes * np.log2(hz / A0_HZ), 1)
    offsets[offsets >= 0.5] -= 1
    return float(TUNINGS[np.bincount(np.searchsorted(TUNINGS, offsets, "right") - 1).argmax()])


@lru_cache(maxsize=256)
def _filters(rate: int, n_fft: int, classes: int, tuning: float) -> np.ndarray:
    """A Gaussian around each pitch class, weighted towards the fifth octave, with C in the first row."""
    pitch = classes * np.log2(np.arange(1, n_fft // 2 + 2) * rate / n_fft / A0_HZ) - tuning
    pitch = np.insert(pitch, 0, pitch[0] - 1.5 * classes)  # 0 Hz has no pitch, so it is given a broad one
    width, pitch = np.maximum(np.diff(pitch), 1), pitch[:-1]
    half = round(classes / 2)
    distance = (pitch - np.arange(classes)[:, None] + half) % classes - half
    weights = np.exp(-2 * (distance / width) ** 2)
    weights *= np.exp(-((pitch / classes - 5) ** 2) / 8) / np.linalg.norm(weights, axis=0)
    weights[weights < 1e-15] = 0  # their products would be subnormal numbers, which are very slow
    return np.roll(weights, -3 * (classes // 12), axis=0).astype(np.float32)
