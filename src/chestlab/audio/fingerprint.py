"""A small signature of a waveform that survives re-encoding, resampling, gain and delay.

The recording is cut into seconds, which are summed. That sum's spectrum samples the whole
recording's spectrum at every whole hertz, where its fine detail is as good as random. A copy has
the same detail, and a delay only turns its phase. Two coughs of one person share none of it.
"""

from collections.abc import Sequence

import numpy as np

from chestlab.audio.clips import Audio

_LOWEST_HZ = 40
_BINS = 1024  # the band that stethoscopes, telephones and codecs all keep something of
_BAND = 32
_FLOOR = 0.05  # bands weaker than this share of the strongest are mostly a codec's noise
_CEILING = 3.0  # in medians of the band, so that mains hum cannot make two recordings alike


def fingerprint(audio: Audio) -> bytes:
    """The whitened spectrum, as 2 kB of 8-bit real and imaginary parts."""
    whole = len(audio.samples) // audio.rate * audio.rate
    folded = audio.samples[:whole].reshape(-1, audio.rate).sum(axis=0)
    folded[: len(audio.samples) - whole] += audio.samples[whole:] - audio.samples.mean()
    spectrum = np.fft.rfft(folded)[_LOWEST_HZ : _LOWEST_HZ + _BINS]
    spectrum = np.pad(spectrum, (0, _BINS - len(spectrum)))
    medians = np.median(np.abs(spectrum).reshape(-1, _BAND), axis=1)
    level = np.repeat(np.maximum(medians, _FLOOR * medians.max() + 1e-20), _BAND)
    whitened = spectrum / np.maximum(level, np.abs(spectrum) / _CEILING)
    return np.round(whitened.astype(np.complex64).view(np.float32) * 127 / _CEILING).astype(np.int8).tobytes()


def outlines(fingerprints: Sequence[bytes]) -> np.ndarray:
    """Unit rows that no delay changes. Their products are high for copies: a quick first test."""
    magnitudes = np.abs(_spectra(fingerprints)).reshape(len(fingerprints), -1, _BAND)
    detail = (magnitudes - magnitudes.mean(axis=2, keepdims=True)).reshape(len(fingerprints), -1)
    return np.asarray(detail / (np.linalg.norm(detail, axis=1, keepdims=True) + 1e-9))


def similarity(first: bytes, second: bytes) -> float:
    """The correlation of the two whitened waveforms at the best delay, from 0 to 1."""
    a, b = _spectra([first, second])
    by_delay = np.abs(np.fft.fft(a * b.conj(), 4 * _BINS))
    return float(by_delay.max() / (np.linalg.norm(a) * np.linalg.norm(b) + 1e-9))


def _spectra(fingerprints: Sequence[bytes]) -> np.ndarray:
    parts = np.frombuffer(b"".join(fingerprints), np.int8).astype(np.float32)
    return parts.view(np.complex64).reshape(len(fingerprints), _BINS)
