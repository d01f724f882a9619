"""Cepstral mean subtraction as a filter, so that any clip of the result has had it."""

import numpy as np
from scipy.signal import oaconvolve

from chestlab.dsp import spectra

RANGE = 1e-8  # under the strongest frequency: what lies lower is rounding error, and is not raised further
MOST_FRAMES = 10_000  # a longer recording is thinned
LEVEL = 0.01


def equalised(samples: np.ndarray, length: int) -> np.ndarray:
    """The samples, filtered so that their frames of ``length`` have a flat mean log spectrum.

    A cepstrum is linear in the log spectrum, so this takes the recording's mean cepstrum from every frame's,
    and with it the gain and colour of the stethoscope and the chest. Digital silence does not count.
    """
    framed = spectra.frames(samples, length, max(length // 2, len(samples) // MOST_FRAMES))
    framed = framed[np.ptp(framed, axis=1) > 0]
    if not len(framed):
        return samples
    size = 2 * length
    power = np.abs(np.fft.rfft(framed * np.hanning(length), size)) ** 2
    usual = np.exp(np.log(power + 1e-30).mean(axis=0))
    gains = LEVEL * np.sqrt(length / np.maximum(usual, RANGE * usual.max()))
    taps = np.roll(np.fft.irfft(gains), length)[1:] * np.hanning(size - 1)
    return oaconvolve(samples, taps.astype(np.float32), mode="same")
