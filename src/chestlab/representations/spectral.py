"""MFCC, mel and chroma from one short-time Fourier transform."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chestlab.audio import Audio
from chestlab.dsp import spectra
from chestlab.dsp.chroma import chromagram
from chestlab.errors import InputError, require_between, require_choice, require_whole
from chestlab.kinds import Kind
from chestlab.representations.audible import audible_samples

_PARTS = ("mfcc", "mel", "chroma")
MFCC_BANDS = 128


@dataclass(frozen=True, kw_only=True)
class Spectral:
    """What librosa's ``mfcc``, ``melspectrogram`` and ``chroma_stft`` give, alone or together.

    Parameters
    ----------
    parts
        Any of ``mfcc``, ``mel`` and ``chroma``.
    layout
        ``rows`` stacks the parts as one sequence; ``channels`` makes an image with a channel for each.
    coefficients
        The rows of each part.
    rate, n_fft, hop
        The sample rate, and the length and step of a frame in samples.
    decibels
        Give ``mel`` in dB, as ``librosa.power_to_db`` does, and not as power.

    References
    ----------
    Aquino García (2023); McFee et al. (2015), librosa.
    """

    parts: Sequence[str] = ("mfcc",)
    layout: str = "rows"
    coefficients: int = 33
    rate: int = 22050
    n_fft: int = 2048
    hop: int = 512
    decibels: bool = True

    def __post_init__(self) -> None:
        if isinstance(self.parts, str) or not self.parts:
            raise InputError(f"representation.parts is {self.parts!r}; set it to a list such as [mfcc,mel].")
        for part in self.parts:
            require_choice("representation.parts", part, _PARTS)
        require_choice("representation.layout", self.layout, ("rows", "channels"))
        require_whole("representation", 1, coefficients=self.coefficients, hop=self.hop)
        require_whole("representation", 64, rate=self.rate, n_fft=self.n_fft)
        if "mfcc" in self.parts:
            require_between("representation", 1, MFCC_BANDS, coefficients=self.coefficients)
        if self.n_fft % 2:
            raise InputError(f"representation.n_fft is {self.n_fft}; set it to an even number.")

    @property
    def kind(self) -> Kind:
        return "sequence" if self.layout == "rows" else "image"

    def feature_names(self) -> list[str]:
        return [f"{part}_{row}" for part in self.parts for row in range(self.coefficients)]

    def extract(self, clip: Audio) -> np.ndarray:
        samples = audible_samples(clip, self.rate, min_seconds=0.01)
        framed = spectra.frames(samples, self.n_fft, self.hop, centre=True)
        power = spectra.power_spectra(framed, spectra.hann(self.n_fft))
        parts = [self._part(name, power) for name in self.parts]
        return np.concatenate(parts) if self.layout == "rows" else np.stack(parts)

    def _part(self, name: str, power: np.ndarray) -> np.ndarray:
        if name == "chroma":
            return chromagram(power, self.rate, self.coefficients)
        bands = MFCC_BANDS if name == "mfcc" else self.coefficients
        mel = spectra.mel_bands(power, self.rate, bands)
        if name == "mfcc":
            return spectra.cepstra(spectra.decibels(mel), self.coefficients)
        return spectra.decibels(mel) if self.decibels else mel
