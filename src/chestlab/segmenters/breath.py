"""Inspirations and expirations, from one channel or from two that also hear the heart."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np
from scipy.ndimage import median_filter

from chestlab.audio import Audio, Event
from chestlab.audio.lungs import FRAME_RATE, RATE, frame_power, high_passed, lung_sound
from chestlab.dsp import spectra
from chestlab.dsp.activity import active_spans
from chestlab.dsp.breaths import by_pairing, by_timing, whole_breaths
from chestlab.dsp.mel_cepstra import mel_cepstra
from chestlab.errors import InputError, require_between, require_choice, require_whole

_FILTERS = 26


@dataclass(frozen=True, kw_only=True)
class Breath:
    """Finds breath sounds by a vote of activity detectors, and names their phase.

    Parameters
    ----------
    cut
        ``phases`` gives each inspiration and expiration that is heard; ``cycles`` gives whole breaths.
    high_pass_hz
        The sound under it is dropped, and with it most of the heart's.
    ratios, votes
        The likelihood ratio of each detector, lower being stricter, and how many must agree.
    min_seconds
        Shorter events are dropped.
    naming
        ``timing``: an inspiration follows the longer pause, and is shorter than its neighbours.
        ``pairing``: the same, but a sound that does not closely follow an inspiration is one itself.
        ``mfcc``, the paper's rule: an event whose ``coefficient`` is under the mean of the recording's
        events is an expiration. That rule does not carry over between stethoscopes.
    coefficient
        Which MFCC, with c0 as 0.

    References
    ----------
    Mayorga-Ortiz et al. 2018, Revista Mexicana de Ingeniería Biomédica.
    """

    cut: str = "phases"
    high_pass_hz: float = 150.0
    ratios: Sequence[float] = (0.9, 0.8, 0.7, 0.6, 0.5)
    votes: int = 4
    min_seconds: float = 0.3
    naming: str = "pairing"
    coefficient: int = 6

    version: ClassVar[int] = 1

    def __post_init__(self) -> None:
        require_between("segmenter", 10, 1000, high_pass_hz=self.high_pass_hz)
        require_between("segmenter", 0, 10, min_seconds=self.min_seconds)
        require_choice("segmenter.naming", self.naming, ("pairing", "timing", "mfcc"))
        require_choice("segmenter.cut", self.cut, ("phases", "cycles"))
        require_whole("segmenter", 0, coefficient=self.coefficient)
        require_between("segmenter", 0, _FILTERS - 1, coefficient=self.coefficient)
        require_whole("segmenter", 1, votes=self.votes)
        if not isinstance(self.ratios, list | tuple) or len(self.ratios) < self.votes:
            raise InputError(f"segmenter.ratios must be a list of at least votes={self.votes} numbers.")
        for ratio in self.ratios:
            require_between("segmenter", 1e-12, 1, ratios=ratio)

    def source(self, audio: Audio) -> Audio:
        """The lung sound: separated by ICA from several channels, or the one channel as it is."""
        return lung_sound(audio, self.high_pass_hz)

    def find(self, audio: Audio) -> list[Event]:
        if audio.duration < max(self.min_seconds, 1 / FRAME_RATE) or not np.ptp(audio.samples):
            return []
        samples = high_passed(self.source(audio), self.high_pass_hz)
        # The median removes crackles and what is left of the heart, and keeps a phase's edges in place.
        power = median_filter(frame_power(samples), 21, mode="reflect")
        spans = (
            active_spans(
                power, FRAME_RATE, ratios=self.ratios, votes=self.votes, min_seconds=self.min_seconds
            )
            / FRAME_RATE
        )
        if not len(spans):
            return []
        if self.naming == "mfcc":
            inspired = self._by_mfcc(samples, spans)
        else:
            inspired = by_pairing(spans) if self.naming == "pairing" else by_timing(spans)
        if self.cut == "cycles":
            breaths = whole_breaths(spans, inspired, audio.duration).tolist()
            return [Event(start, end, "breath") for start, end in breaths]
        return [
            Event(start, min(end, audio.duration), "inspiration" if is_in else "expiration")
            for (start, end), is_in in zip(spans.tolist(), inspired, strict=True)
        ]

    def _by_mfcc(self, samples: np.ndarray, spans: np.ndarray) -> np.ndarray:
        length, hop = round(0.030 * RATE), round(0.015 * RATE)
        means = np.empty(len(spans))
        for index, (start, stop) in enumerate(np.round(spans * RATE).astype(int)):
            framed = spectra.frames(samples[start:stop], length, hop, centre=True)
            means[index] = mel_cepstra(framed, RATE, filters=_FILTERS)[self.coefficient].mean()
        return means >= means.mean()
