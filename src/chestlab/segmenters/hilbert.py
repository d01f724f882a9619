"""S1 and S2 from the smoothed Hilbert envelope."""

from dataclasses import dataclass

import numpy as np
from scipy.fft import next_fast_len
from scipy.signal import butter, find_peaks, hilbert, sosfiltfilt

from chestlab.audio import Audio, Event
from chestlab.dsp.blocks import blocks
from chestlab.dsp.rhythm import name_peaks
from chestlab.errors import InputError, require_between
from chestlab.segmenters.heart import HeartSegmenter

_RATE = 1000
_ENVELOPE_RATE = 200
_BLOCK, _MARGIN = 60 * _RATE, 2 * _RATE  # the filters have died away within the margin
_LONGEST_HALF = round(0.15 * _ENVELOPE_RATE)


@dataclass(frozen=True, kw_only=True)
class Hilbert(HeartSegmenter):
    """Each peak of the envelope is a candidate; those that keep a rhythm are named by the shorter gap.

    Parameters
    ----------
    low_pass_hz
        The sound above it is dropped, and with it most of a murmur.
    smoothing_hz
        The cut-off of the envelope's low-pass filter.
    edge
        A sound ends where its envelope has fallen to this share of its height above the next minimum.
        0 runs from minimum to minimum, as in the paper, which leaves systole no width.
    min_bpm, max_bpm
        The heart rates to look for.

    References
    ----------
    Mayorga-Ortiz et al. 2018, Revista Mexicana de Ingeniería Biomédica.
    """

    low_pass_hz: float = 150.0
    smoothing_hz: float = 8.0
    edge: float = 0.4
    min_bpm: float = 40.0
    max_bpm: float = 180.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("segmenter", 20, 0.45 * _RATE, low_pass_hz=self.low_pass_hz)
        require_between("segmenter", 2, 50, smoothing_hz=self.smoothing_hz)
        require_between("segmenter", 0, 0.9, edge=self.edge)
        require_between("segmenter", 20, 300, min_bpm=self.min_bpm, max_bpm=self.max_bpm)
        if self.min_bpm >= self.max_bpm:
            raise InputError("Set segmenter.min_bpm under segmenter.max_bpm.")

    def sounds(self, audio: Audio) -> list[Event]:
        if audio.duration < 60 / self.max_bpm or not np.ptp(audio.samples):
            return []
        envelope = self._envelope(audio.at(_RATE))
        peaks = find_peaks(envelope)[0]
        named = name_peaks(envelope, peaks, _ENVELOPE_RATE, bpm=(self.min_bpm, self.max_bpm))
        return [
            Event(
                (peaks[index] - self._reach(envelope[peaks[index] :: -1])) / _ENVELOPE_RATE,
                (peaks[index] + self._reach(envelope[peaks[index] :])) / _ENVELOPE_RATE,
                ("S1", "S2")[sound],
            )
            for index, sound in named
        ]

    def _envelope(self, samples: np.ndarray) -> np.ndarray:
        band = butter(10, self.low_pass_hz, fs=_RATE, output="sos")
        smoothing = butter(5, self.smoothing_hz, fs=_RATE, output="sos")
        parts = []
        for piece, own in blocks(samples, _BLOCK, _MARGIN):
            block = sosfiltfilt(band, piece)
            amplitude = np.abs(hilbert(block - block.mean(), next_fast_len(len(block)))[: len(block)])
            smooth = sosfiltfilt(smoothing, amplitude, padtype="even")
            parts.append(smooth[own][:: _RATE // _ENVELOPE_RATE].copy())
        return np.concatenate(parts)

    def _reach(self, outward: np.ndarray) -> int:
        """How far a sound extends along an envelope that starts at its peak."""
        slope = outward[: _LONGEST_HALF + 1]
        minimum = max(1, int(np.argmax(np.append(np.diff(slope), 1) > 0)))
        level = slope[minimum] + self.edge * (slope[0] - slope[minimum])
        return max(1, int(np.argmax(slope <= level)))
