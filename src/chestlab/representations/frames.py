"""Short sequences of frames, for the HMMs of Mayorga-Ortiz et al. (2018)."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from chestlab.audio import Audio
from chestlab.dsp import spectra
from chestlab.dsp.mel_cepstra import emphasised, mel_cepstra
from chestlab.errors import AudioError, InputError, require_between, require_choice, require_whole
from chestlab.kinds import Kind

SHARES = (0.25, 0.5, 0.75)


@dataclass(frozen=True, kw_only=True)
class _Framed:
    """``source`` is the ``mean`` of a recording's channels, or the ``lung`` sound that ICA finds in them."""

    rate: int = 11_025
    window_seconds: float = 0.030
    hop_seconds: float
    source: str = "mean"

    kind: ClassVar[Kind] = "sequence"

    def __post_init__(self) -> None:
        require_whole("representation", 1000, rate=self.rate)
        require_between("representation", 8 / self.rate, 1, window_seconds=self.window_seconds)
        require_between("representation", 1 / self.rate, 1, hop_seconds=self.hop_seconds)
        require_choice("representation.source", self.source, ("mean", "lung"))

    def prepare(self, recording: Audio) -> Audio:
        if self.source == "mean" or recording.duration < self.window_seconds:
            return recording
        from chestlab.audio.lungs import lung_sound  # scipy.signal is slow to import

        return lung_sound(recording)

    def _frames(self, clip: Audio, pre_emphasis: float = 0.0) -> np.ndarray:
        samples, length = clip.at(self.rate), round(self.window_seconds * self.rate)
        if len(samples) < length:
            raise AudioError("too_short", f"The clip is shorter than one frame of {self.window_seconds} s.")
        if not np.ptp(clip.samples):
            raise AudioError("silent", "The clip is silent.")
        return spectra.frames(emphasised(samples, pre_emphasis), length, round(self.hop_seconds * self.rate))


@dataclass(frozen=True, kw_only=True)
class MfccFrames(_Framed):
    """The first ``coefficients`` MFCCs of each Hamming frame, c0 included, from ``filters`` mel filters.

    Parameters
    ----------
    deltas
        1 adds each coefficient's slope over time, and 2 the slope of that too.
    subtract_mean
        Take the whole recording's mean cepstrum from every frame.
    """

    hop_seconds: float = 0.015
    coefficients: int = 13
    filters: int = 26
    pre_emphasis: float = 0.97
    deltas: int = 0
    subtract_mean: bool = False

    def __post_init__(self) -> None:
        super().__post_init__()
        require_whole("representation", 1, coefficients=self.coefficients)
        require_whole("representation", self.coefficients, filters=self.filters)
        require_between("representation", 0, 1, pre_emphasis=self.pre_emphasis)
        require_whole("representation", 0, deltas=self.deltas)
        if not isinstance(self.subtract_mean, bool):
            raise InputError(f"representation.subtract_mean is {self.subtract_mean!r}; set true or false.")

    def feature_names(self) -> list[str]:
        orders = ("d" * order for order in range(self.deltas + 1))
        return [f"{order}c{number}" for order in orders for number in range(self.coefficients)]

    def prepare(self, recording: Audio) -> Audio:
        sound = super().prepare(recording)
        if not self.subtract_mean or sound.duration < 2 * self.window_seconds:
            return sound
        from chestlab.dsp.equalising import equalised  # scipy.signal is slow to import

        return Audio(equalised(sound.at(self.rate), round(self.window_seconds * self.rate)), self.rate)

    def extract(self, clip: Audio) -> np.ndarray:
        framed = self._frames(clip, self.pre_emphasis)
        orders = [mel_cepstra(framed, self.rate, filters=self.filters)[: self.coefficients]]
        for _ in range(self.deltas):
            # Over one frame on each side, since a heart sound has only about six.
            edged = np.pad(orders[-1], [(0, 0), (1, 1)], mode="edge")
            orders.append((edged[:, 2:] - edged[:, :-2]) / 2)
        return np.vstack(orders)


@dataclass(frozen=True, kw_only=True)
class Quartiles(_Framed):
    """The frequencies, in Hz, under which lie 25%, 50% and 75% of each frame's magnitude spectrum."""

    hop_seconds: float = 0.010

    def feature_names(self) -> list[str]:
        return [f"f{share * 100:.0f}_hz" for share in SHARES]

    def extract(self, clip: Audio) -> np.ndarray:
        framed = self._frames(clip)
        n_fft = 2 << (framed.shape[1] - 1).bit_length()
        magnitudes = np.sqrt(spectra.power_spectra(framed, np.hamming(framed.shape[1]), n_fft=n_fft))
        areas = np.cumsum(magnitudes, axis=1)
        # A heart sound fills few bins. Counting the part of a bin that is needed keeps the values continuous.
        widths = np.maximum(magnitudes, np.float32(1e-30))
        bins = [np.clip((share * areas[:, -1:] - areas) / widths + 1, 0, 1).sum(axis=1) for share in SHARES]
        silent = areas[:, -1] == 0
        return np.where(silent, 0, (np.array(bins) - 0.5) * self.rate / n_fft).astype(np.float32)
