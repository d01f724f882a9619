"""Sounds between silences, as Praat finds them."""

from dataclasses import dataclass

import numpy as np
import scipy.fft

from chestlab.audio import Audio, Event
from chestlab.dsp.blocks import blocks
from chestlab.dsp.runs import lasting, runs
from chestlab.dsp.spectra import frames
from chestlab.errors import require_between, require_positive

_PASS_HZ, _SKIRT_HZ = (80, 8000), 80
_KAISER_BETA = 2 * np.pi**2 + 0.5
_FRAMES_AT_ONCE = 256


@dataclass(frozen=True, kw_only=True)
class Intensity:
    """Praat's ``To TextGrid (silences)``: every sounding interval is taken for a cough.

    Parameters
    ----------
    min_pitch_hz
        Sets the intensity window, of 6.4 periods, and its step, of 0.8.
    below_peak_db
        Silence is this far under the loudest moment.
    min_silence_seconds, min_sound_seconds
        Shorter sounds become silence, and then shorter silences become sound.
    pad_seconds
        Added on each side of the clip that is cut, but not to the reported times.

    References
    ----------
    Boersma and Weenink, Praat; the settings are those of Aquino García (2023).
    """

    min_pitch_hz: float = 101.0
    below_peak_db: float = 22.17
    min_silence_seconds: float = 0.2185
    min_sound_seconds: float = 0.1
    pad_seconds: float = 0.0

    def __post_init__(self) -> None:
        require_between("segmenter", 10, 1000, min_pitch_hz=self.min_pitch_hz)
        require_positive("segmenter", below_peak_db=self.below_peak_db)
        require_between(
            "segmenter",
            0,
            min_silence_seconds=self.min_silence_seconds,
            min_sound_seconds=self.min_sound_seconds,
            pad_seconds=self.pad_seconds,
        )

    def find(self, audio: Audio) -> list[Event]:
        window, step = 6.4 / self.min_pitch_hz, 0.8 / self.min_pitch_hz
        if audio.duration < window or not np.ptp(audio.samples):
            return []
        count = int((audio.duration - window) / step) + 1
        times = audio.duration / 2 + step * (np.arange(count) - (count - 1) / 2)
        level = _level_db(_band_passed(audio), audio.rate, times, window)
        edges = np.concatenate([[0], times[1:], [audio.duration]])
        sounds = lasting(edges[runs(level >= _peak(level) - self.below_peak_db)], self.min_sound_seconds)
        if not len(sounds):
            return []
        silences = lasting(_between(sounds, audio.duration), self.min_silence_seconds)
        return [Event(start, end, "cough") for start, end in _between(silences, audio.duration).tolist()]


def _between(spans: np.ndarray, duration: float) -> np.ndarray:
    gaps = np.concatenate([[0], spans.ravel(), [duration]]).reshape(-1, 2)
    return gaps[gaps[:, 1] > gaps[:, 0]]


def _band_passed(audio: Audio) -> np.ndarray:
    """Without the rumble and hiss that would otherwise count as sound."""
    result, filled = np.empty_like(audio.samples), 0
    for block, own in blocks(audio.samples, 30 * audio.rate, audio.rate):
        size = scipy.fft.next_fast_len(len(block) + audio.rate // 4, real=True)
        hz = np.fft.rfftfreq(size, 1 / audio.rate)
        inside = hz - _PASS_HZ[0]
        if audio.rate / 2 > _PASS_HZ[1]:
            inside = np.minimum(inside, _PASS_HZ[1] - hz)
        gain = 0.5 + 0.5 * np.sin(np.pi / 2 * np.clip(inside / _SKIRT_HZ, -1, 1))
        passed = scipy.fft.irfft(scipy.fft.rfft(block, size) * gain, size)[: len(block)][own]
        result[filled : filled + len(passed)] = passed
        filled += len(passed)
    return result


def _level_db(samples: np.ndarray, rate: int, times: np.ndarray, seconds: float) -> np.ndarray:
    half = min(int(seconds * rate / 2), (len(samples) - 1) // 2)
    weights = np.kaiser(2 * half + 1, _KAISER_BETA).astype(np.float32)
    framed = frames(samples, len(weights), 1)
    starts = np.clip((times * rate).astype(int) - half, 0, len(framed) - 1)
    power = np.empty(len(times))
    for first in range(0, len(times), _FRAMES_AT_ONCE):
        block = framed[starts[first : first + _FRAMES_AT_ONCE]]
        block -= block.mean(axis=1, keepdims=True)
        power[first : first + _FRAMES_AT_ONCE] = np.square(block) @ weights
    return 10 * np.log10(np.maximum(power, 1e-30))


def _peak(level: np.ndarray) -> float:
    """The maximum, refined by a parabola through its neighbours."""
    top = int(level.argmax())
    if top in (0, len(level) - 1):
        return float(level[top])
    before, peak, after = level[top - 1 : top + 2]
    return float(peak + (after - before) ** 2 / (8 * (2 * peak - before - after)))
