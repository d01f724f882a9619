"""Landmarks of a waveform that survive cutting, re-encoding, resampling and gain.

A landmark is a peak of one band's envelope, so it stays with the sound wherever the file starts. Its code
says how the band's phase wanders around the peak, which is as good as random. A copy has the same
codes at the same intervals. Two coughs of one person share none.
"""

import numpy as np
from scipy import fft
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from chestlab.audio.clips import Audio

LANDMARK = np.dtype([("ms", "<i4"), ("code", "<u4"), ("band", "u1")])
BANDS_HZ = (20, 150, 330, 560)  # lower edges: stethoscopes, telephones and codecs each keep some
_WIDTH_HZ = 250
_RATE = 2000
_TAPS_MS = 12 * np.outer(np.arange(1, 9), [-1, 1]).ravel()  # nearest first; each gives two bits of a code
_REACH_MS = 100  # beyond the furthest tap
_PEAK_MS = 81  # a landmark is the highest point of this stretch
_PROMINENCE = 1.3  # over the envelope's mean nearby, which a steady tone never reaches
_SILENCE = 1e-5  # above the rounding noise of 16-bit audio
_LONELY = 0.005  # where most taps are this far under the peak, it is a click, and its code a codec's noise
_ALIKE_BITS = 5
_NEIGHBOURS = 6


def fingerprint(audio: Audio) -> np.ndarray:
    """Up to about 45 landmarks a second, by band and then by time."""
    samples = audio.at(_RATE)
    length_ms = len(samples) * 1000 // _RATE
    padded_ms = 1000 * fft.next_fast_len(2 + length_ms // 1000)
    spectrum = fft.rfft(samples - samples.sum() / max(len(samples), 1), padded_ms * _RATE // 1000)
    found = []
    for band, low_hz in enumerate(BANDS_HZ):
        signal = np.roll(_baseband(spectrum, low_hz, padded_ms), _REACH_MS)[: length_ms + 2 * _REACH_MS]
        peaks = _peaks(np.abs(signal))
        landmarks = np.empty(len(peaks), LANDMARK)
        landmarks["ms"], landmarks["band"] = peaks.round() - _REACH_MS, band
        landmarks["code"] = _codes(signal, peaks)
        found.append(landmarks[~_repeating(landmarks["code"])])
    return np.concatenate(found)


def _baseband(spectrum: np.ndarray, low_hz: int, padded_ms: int) -> np.ndarray:
    """One band, moved down to 0 Hz, with a complex sample for each millisecond."""
    first, width = low_hz * padded_ms // 1000, _WIDTH_HZ * padded_ms // 1000
    moved = np.zeros(padded_ms, np.complex64)
    moved[:width] = spectrum[first : first + width] * np.hanning(width)
    return np.asarray(fft.ifft(np.roll(moved, -width // 2)))


def _peaks(envelope: np.ndarray) -> np.ndarray:
    """Their times, to a fraction of a sample."""
    floor = np.maximum(_PROMINENCE * uniform_filter1d(envelope, _PEAK_MS), _SILENCE)
    is_peak = (envelope == maximum_filter1d(envelope, _PEAK_MS)) & (envelope > floor)
    peaks = np.flatnonzero(is_peak[_REACH_MS:-_REACH_MS]) + _REACH_MS
    around = np.quantile(envelope[peaks[:, None] + _TAPS_MS], 2 / 3, axis=1)
    peaks = peaks[around > _LONELY * envelope[peaks]]
    rise, fall = envelope[peaks] - envelope[peaks - 1], envelope[peaks] - envelope[peaks + 1]
    return np.asarray(peaks + (rise - fall) / (2 * (rise + fall) + 1e-30))


def _codes(signal: np.ndarray, peaks: np.ndarray) -> np.ndarray:
    """The quadrant of the phase at each tap, against the phase at the peak."""
    values = np.interp(peaks[:, None] + [0, *_TAPS_MS], np.arange(len(signal)), signal)
    turns = values[:, 1:] * values[:, :1].conj()
    return np.packbits(turns.view(float) > 0, axis=1).view(">u4").ravel()


def _repeating(codes: np.ndarray) -> np.ndarray:
    """Codes that soon come again, as those of hum and beeps do. They would match any other hum."""
    repeating = np.zeros(len(codes), bool)
    for step in range(1, _NEIGHBOURS + 1):
        alike = np.bitwise_count(codes[step:] ^ codes[:-step]) <= _ALIKE_BITS
        repeating[step:] |= alike
        repeating[:-step] |= alike
    return repeating
