"""The frame classifier's input, targets and forward pass, in NumPy, so that using it needs no torch."""

from collections.abc import Iterable, Mapping, Sequence

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.ndimage import maximum_filter1d, uniform_filter1d

from chestlab.audio import Audio, Event
from chestlab.dsp.blocks import blocks
from chestlab.dsp.spectra import mel_spectrogram

Weights = Mapping[str, np.ndarray]

FRAMES_PER_SECOND = 50
UNLABELLED = -100  # the target that torch's losses skip
CYCLE = ("S1", "systole", "S2", "diastole")
COUGH_SILENCE = -3.0  # the least level of cough_mel
_FRAMES_AT_ONCE = 4096
_FLOOR = 1e-12  # under the power of 16-bit rounding noise


def heart_mel(audio: Audio, *, bands: int = 32) -> np.ndarray:
    """``(frames, bands)`` of log10 power from 15 Hz to 1 kHz, in windows of 56 ms."""
    rate = 2000
    power = mel_spectrogram(
        audio.at(rate), rate, n_fft=112, hop=rate // FRAMES_PER_SECOND, bands=bands, low_hz=15.0
    )
    return np.log10(power.T + _FLOOR)


def heart_mel_hertz(bands: int) -> np.ndarray:
    """The centres of its bands. Under 1 kHz, the mel scale is even in hertz."""
    return np.linspace(15.0, 1000.0, bands + 2, dtype=np.float32)[1:-1]


def centred(frames: np.ndarray) -> np.ndarray:
    """Each band less its mean over six seconds, which removes the gain and colour of a stethoscope."""
    return frames - uniform_filter1d(frames, 6 * FRAMES_PER_SECOND + 1, axis=0)


def cough_mel(audio: Audio) -> np.ndarray:
    """``(frames, 48)`` of log10 power up to 8 kHz, relative to the loudest frame within ten seconds."""
    rate = 16000
    power = mel_spectrogram(
        audio.at(rate), rate, n_fft=640, hop=rate // FRAMES_PER_SECOND, bands=48, low_hz=50.0
    ).T
    loudest = maximum_filter1d(power.mean(axis=1), 20 * FRAMES_PER_SECOND + 1)
    # 70 dB of range, placed about zero.
    return np.log10(power / (loudest[:, None] + _FLOOR) + 1e-7) + 4


def frame_states(events: Iterable[Event], states: Sequence[str], count: int) -> np.ndarray:
    """For each of ``count`` frames, the place in ``states`` of the event at its centre, or `UNLABELLED`."""
    result = np.full(count, UNLABELLED)
    for event in events:
        if event.label in states:
            result[frame_at(event.start) : frame_at(event.end)] = states.index(event.label)
    return result


def frame_at(seconds: float) -> int:
    """The first frame whose centre is not before this time."""
    return max(0, int(np.ceil(seconds * FRAMES_PER_SECOND - 1e-6)))


def event_of(first: int, stop: int, label: str, duration: float) -> Event:
    """The time that frames ``first`` up to ``stop`` stand for, within a recording of ``duration``."""
    start, end = (float(edge - 0.5) / FRAMES_PER_SECOND for edge in (first, stop))
    return Event(max(start, 0.0), min(end, duration), label)


def frame_logits(weights: Weights, frames: np.ndarray) -> np.ndarray:
    """``(frames, outputs)`` from ``(frames, bands)``, as `FrameNetwork` gives.

    It works on overlapping blocks, so memory does not grow with the recording.
    """
    reach = int(weights["dilations"].sum()) + len(stem_layers(weights)) + 1
    parts = blocks(frames, _FRAMES_AT_ONCE, reach)
    return np.concatenate([_forward(weights, block)[own] for block, own in parts])


def _forward(weights: Weights, frames: np.ndarray) -> np.ndarray:
    hidden = frames[:, :, None].astype(np.float32)
    for layer in stem_layers(weights):
        hidden = np.maximum(_convolve(weights, layer, hidden, band_step=2), 0)
    hidden = np.maximum(_convolve(weights, "entry", hidden.reshape(len(frames), 1, -1)), 0)
    for number, dilation in enumerate(weights["dilations"].tolist()):
        hidden += np.maximum(_convolve(weights, f"blocks.{number}", hidden, dilation=dilation), 0)
    return _convolve(weights, "head", hidden)[:, 0]


def stem_layers(weights: Weights) -> list[str]:
    return sorted({name.rpartition(".")[0] for name in weights if name.startswith("stem.")})


def _convolve(
    weights: Weights, layer: str, hidden: np.ndarray, *, dilation: int = 1, band_step: int = 1
) -> np.ndarray:
    """A zero-padded convolution of ``(frames, bands, channels)``, as one matrix product."""
    kernel = weights[f"{layer}.weight"].transpose(2, 3, 1, 0)
    in_time, in_bands = kernel.shape[0] // 2 * dilation, kernel.shape[1] // 2
    padded = np.pad(hidden, [(in_time, in_time), (in_bands, in_bands), (0, 0)])
    windows = sliding_window_view(padded, (2 * in_time + 1, 2 * in_bands + 1), axis=(0, 1))
    patches = np.moveaxis(windows[:, ::band_step, :, ::dilation], 2, -1)
    return np.tensordot(patches, kernel, axes=3) + weights[f"{layer}.bias"]
