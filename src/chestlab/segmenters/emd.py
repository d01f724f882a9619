"""Coughs from the envelope of a few empirical modes."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from scipy import fft, ndimage, signal

from chestlab import dsp
from chestlab.audio import Audio, Event
from chestlab.dsp.blocks import blocks
from chestlab.dsp.runs import bridged, lasting, runs
from chestlab.errors import InputError, require_between, require_positive, require_whole

_FRAME_SECONDS = 0.01
_BLOCK_FRAMES, _MARGIN_FRAMES = 1200, 50


@dataclass(frozen=True, kw_only=True)
class Emd:
    """Low-pass, decompose, and threshold the smoothed Hilbert amplitude of the chosen modes.

    A long recording is decomposed 12 s at a time, and has one threshold.

    Parameters
    ----------
    rate
        The sample rate at which it works. Which frequencies a mode holds depends on it.
    cutoff_hz, stop_db
        The second-order Chebyshev II filter attenuates by ``stop_db`` from ``cutoff_hz`` up.
    modes
        The intrinsic mode functions to use, counted from 1.
    smooth_seconds
        The length of the moving mean over their amplitude.
    threshold
        A cough is where the amplitude passes this fraction of the way from its median to its peak.
    min_gap_seconds, min_seconds
        Events nearer than the first are joined, and then those shorter than the second are dropped.
    skip_first
        Drop each recording's first event, as the paper does.
    pad_seconds
        Added on each side of the clip that is cut, but not to the reported times.

    References
    ----------
    Aquino García (2023); Huang et al. (1998).
    """

    rate: int = 4000
    cutoff_hz: float = 1000.0
    stop_db: float = 10.0
    modes: Sequence[int] = (5, 6)
    smooth_seconds: float = 0.05
    threshold: float = 0.03
    min_gap_seconds: float = 0.05
    min_seconds: float = 0.15
    skip_first: bool = False
    pad_seconds: float = 0.1

    def __post_init__(self) -> None:
        require_whole("segmenter", 1000, rate=self.rate)
        require_between("segmenter", 1, self.rate / 2 - 1, cutoff_hz=self.cutoff_hz)
        require_positive("segmenter", stop_db=self.stop_db, smooth_seconds=self.smooth_seconds)
        require_between("segmenter", 0, 1, threshold=self.threshold)
        require_between(
            "segmenter",
            0,
            min_gap_seconds=self.min_gap_seconds,
            min_seconds=self.min_seconds,
            pad_seconds=self.pad_seconds,
        )
        if not isinstance(self.modes, list | tuple) or not self.modes:
            raise InputError(f"segmenter.modes is {self.modes!r}; set it to a list such as [5,6].")
        for mode in self.modes:
            require_whole("segmenter", 1, modes=mode)

    def find(self, audio: Audio) -> list[Event]:
        if audio.duration < 2 * _FRAME_SECONDS or not np.ptp(audio.samples):
            return []
        hop = round(_FRAME_SECONDS * self.rate)
        parts = blocks(audio.at(self.rate), _BLOCK_FRAMES * hop, _MARGIN_FRAMES * hop)
        amplitude = np.concatenate([_frame_means(self._amplitude(block)[own], hop) for block, own in parts])
        amplitude = ndimage.uniform_filter1d(amplitude, max(1, round(self.smooth_seconds / _FRAME_SECONDS)))
        floor = np.median(amplitude)
        spans = runs(amplitude > floor + self.threshold * (amplitude.max() - floor)) * hop / self.rate
        spans = lasting(bridged(np.minimum(spans, audio.duration), self.min_gap_seconds), self.min_seconds)
        return [Event(start, end, "cough") for start, end in spans[int(self.skip_first) :].tolist()]

    def _amplitude(self, samples: np.ndarray) -> np.ndarray:
        low_pass = signal.cheby2(2, self.stop_db, self.cutoff_hz, fs=self.rate, output="sos")
        modes = dsp.emd(signal.sosfilt(low_pass, samples), max_modes=max(self.modes))[:-1]
        amplitude = np.zeros(len(samples))
        for number in self.modes:
            if number <= len(modes):  # a plain or short signal has fewer
                amplitude += np.abs(signal.hilbert(modes[number - 1], fft.next_fast_len(len(samples))))[
                    : len(samples)
                ]
        return amplitude


def _frame_means(values: np.ndarray, hop: int) -> np.ndarray:
    return np.add.reduceat(values, np.arange(0, len(values), hop)) / hop
