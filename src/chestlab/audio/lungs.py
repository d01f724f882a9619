"""The lung sound in a recording that also hears the heart."""

import numpy as np
from scipy.ndimage import uniform_filter1d
from scipy.signal import cheby1, sosfilt

from chestlab.audio.clips import Audio
from chestlab.dsp import spectra
from chestlab.dsp.separation import independent_sources

RATE = 4000
FRAME_RATE = 100
_BLOCK = 60 * RATE
_LAGS = range(10, 50, 5)  # frames: longer than a heart sound, and shorter than a breath phase


def lung_sound(audio: Audio, high_pass_hz: float = 150.0) -> Audio:
    """Separated by ICA from several channels, or the one channel as it is."""
    if audio.channels is None:
        return audio
    sources = (Audio(samples, audio.rate) for samples in independent_sources(audio.channels))
    return max(sources, key=lambda source: _persistence(high_passed(source, high_pass_hz)))


def high_passed(audio: Audio, hz: float) -> np.ndarray:
    """The samples at `RATE`, without the sound under ``hz``, which is most of the heart's."""
    samples = audio.at(RATE)
    sections = cheby1(6, 0.5, hz, "highpass", fs=RATE, output="sos")
    result, state = np.empty(len(samples), np.float32), np.zeros((len(sections), 2))
    for start in range(0, len(samples), _BLOCK):
        block = slice(start, start + _BLOCK)
        result[block], state = sosfilt(sections, samples[block] - samples[0], zi=state)
    return result


def frame_power(samples: np.ndarray) -> np.ndarray:
    """At `FRAME_RATE`, lightly smoothed."""
    framed = spectra.frames(samples, RATE // FRAME_RATE, RATE // FRAME_RATE)
    power = np.einsum("ij,ij->i", framed, framed).astype(np.float64)
    return np.maximum(uniform_filter1d(power, 5), 1e-20)


def _persistence(samples: np.ndarray) -> float:
    """How well the level correlates with itself a little later: high for lungs, low for a heart."""
    level = np.log(frame_power(samples))
    level -= level.mean()
    return float(sum(level[lag:] @ level[:-lag] for lag in _LAGS) / (level @ level or 1.0))
