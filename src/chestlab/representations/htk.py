"""Cepstra by HTK's recipe, and pictures of cepstra."""

import os
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from chestlab.audio import Audio, read_audio
from chestlab.audio.htk import MFCC, WITH_C0, Mfc, write_mfc
from chestlab.dsp import spectra
from chestlab.errors import require_between, require_choice, require_whole
from chestlab.kinds import Kind
from chestlab.representations.audible import audible_samples


@dataclass(frozen=True, kw_only=True)
class HtkMfcc:
    """What HTK's ``HCopy`` computes for the kind ``MFCC``, or ``MFCC_0``.

    Parameters
    ----------
    rate
        The sample rate at which it works.
    window_seconds, hop_seconds
        The length of the Hamming window, and its step.
    preemphasis
        The share of the sample before that is subtracted, within each frame.
    filters, cepstra
        The numbers of mel filters, and of coefficients from c1 up.
    lifter
        The length of the sine that weights the coefficients; 0 for none.
    c0
        Append c0, last as in HTK.

    References
    ----------
    Young et al., The HTK Book, chapter 5; Andrade and Salamea (2021).
    """

    rate: int = 16000
    window_seconds: float = 0.025
    hop_seconds: float = 0.01
    preemphasis: float = 0.97
    filters: int = 26
    cepstra: int = 12
    lifter: int = 22
    c0: bool = False

    kind: ClassVar[Kind] = "sequence"

    def __post_init__(self) -> None:
        require_whole("representation", 1000, rate=self.rate)
        require_whole("representation", 1, filters=self.filters, cepstra=self.cepstra)
        require_between("representation", 1, self.filters - 1, cepstra=self.cepstra)
        require_between("representation", 0.002, window_seconds=self.window_seconds)
        require_between("representation", 0.001, hop_seconds=self.hop_seconds)
        require_between("representation", 0, 1, preemphasis=self.preemphasis)
        require_whole("representation", 0, lifter=self.lifter)

    def feature_names(self) -> list[str]:
        return [f"c{order}" for order in self._orders()]

    def extract(self, clip: Audio) -> np.ndarray:
        # HTK works on 16-bit values, and floors each filter's output at one step.
        log_bands = np.log(np.maximum(32768 * self.filter_outputs(clip, power=False), 1))
        coefficients = spectra.cepstra(log_bands, self.cepstra + 1)
        coefficients[0] *= np.sqrt(2)  # HTK scales c0 like the rest
        if self.lifter:
            coefficients *= (
                1 + self.lifter / 2 * np.sin(np.pi * np.arange(self.cepstra + 1) / self.lifter)[:, None]
            )
        return coefficients[self._orders()]

    def convert(self, audio_file: str | os.PathLike[str], mfc_file: str | os.PathLike[str]) -> None:
        """Write a recording's cepstra as an HTK file, which `chestlab.audio.htk.read_mfc` reads back."""
        hop_seconds = round(self.hop_seconds * self.rate) / self.rate
        kind = MFCC | WITH_C0 if self.c0 else MFCC
        write_mfc(mfc_file, Mfc(self.extract(read_audio(audio_file)), hop_seconds, kind))

    def filter_outputs(self, clip: Audio, *, power: bool) -> np.ndarray:
        """``(filters, frames)`` of the power spectrum, or of the magnitudes as in HTK."""
        length = round(self.window_seconds * self.rate)
        samples = audible_samples(clip, self.rate, min_seconds=(length + 1) / self.rate)
        framed = spectra.frames(samples, length, round(self.hop_seconds * self.rate))
        emphasised = framed - self.preemphasis * np.hstack([framed[:, :1], framed[:, :-1]])
        n_fft = 1 << (length - 1).bit_length()
        spectrum = spectra.power_spectra(emphasised, np.hamming(length).astype(np.float32), n_fft=n_fft).T
        return spectra.htk_mel_filters(self.rate, n_fft, self.filters) @ (
            spectrum if power else np.sqrt(spectrum)
        )

    def _orders(self) -> list[int]:
        return [*range(1, self.cepstra + 1), *([0] if self.c0 else [])]


@dataclass(frozen=True, kw_only=True)
class MfccImage:
    """A clip's cepstra, stretched to a square picture of one channel.

    Parameters
    ----------
    recipe
        ``htk`` for `HtkMfcc`'s 12 cepstra; ``plain`` for c0 to c12 of the power spectrum, with no
        lifter and less each one's mean over the clip.
    size
        The picture's height and width.
    rate
        The sample rate at which it works.

    References
    ----------
    Andrade and Salamea (2021).
    """

    recipe: str = "htk"
    size: int = 128
    rate: int = 16000

    kind: ClassVar[Kind] = "image"

    def __post_init__(self) -> None:
        require_choice("representation.recipe", self.recipe, ("htk", "plain"))
        require_whole("representation", 2, size=self.size)
        require_whole("representation", 1000, rate=self.rate)

    def extract(self, clip: Audio) -> np.ndarray:
        htk = HtkMfcc(rate=self.rate)
        if self.recipe == "htk":
            cepstra = htk.extract(clip)
        else:
            cepstra = spectra.cepstra(
                spectra.decibels(htk.filter_outputs(clip, power=True), range_db=None), 13
            )
            cepstra -= cepstra.mean(axis=1, keepdims=True)
        rows, frames = cepstra.shape
        return (_resizer(rows, self.size) @ (cepstra @ _resizer(frames, self.size).T))[np.newaxis]


def _resizer(old: int, new: int) -> np.ndarray:
    """``(new, old)`` weights that interpolate linearly, and that average when they shrink."""
    centres = (np.arange(new, dtype=np.float32) + 0.5) * old / new - 0.5
    weights = np.maximum(
        1 - np.abs(np.arange(old, dtype=np.float32) - centres[:, None]) / max(1, old / new), 0
    )
    return weights / weights.sum(axis=1, keepdims=True)
