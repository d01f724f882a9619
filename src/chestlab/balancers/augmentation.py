"""Balancers that alter real waveforms (Aquino García 2023; Andrade and Salamea 2021)."""

from abc import ABC, abstractmethod
from dataclasses import dataclass

import librosa
import numpy as np

from chestlab.audio import Audio
from chestlab.balancers.base import Examples, Waveforms
from chestlab.balancers.variants import Draw, VariantBalancer
from chestlab.errors import InputError, require_between, require_positive

Options = float | list[float] | tuple[float, ...]

# librosa's default frame lasts a quarter of a second at 8 kHz, which would smear a cough's onset.
_FRAME_SECONDS = 0.032


class Augmentation(VariantBalancer, ABC):
    """Balances with altered copies of the training clips."""

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        return self._with_variants(examples, waveforms, seed, lambda clip, _, draw: self.vary(clip, draw))

    @abstractmethod
    def vary(self, clip: Audio, draw: Draw) -> Audio:
        """One altered copy."""


@dataclass(frozen=True, kw_only=True)
class Noise(Augmentation):
    """Adds white noise whose deviation is ``level`` times the clip's."""

    level: float = 0.5

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive("balancer", level=self.level)

    def vary(self, clip: Audio, draw: Draw) -> Audio:
        noise = draw.generator().standard_normal(len(clip.samples), np.float32)
        return Audio(clip.samples + self.level * clip.samples.std() * noise, clip.rate)


@dataclass(frozen=True, kw_only=True)
class Pitch(Augmentation):
    """Shifts the pitch by ``semitones``, or by each of a list in turn, and keeps the length."""

    semitones: Options = 2.0

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_options("semitones", self.semitones, -24, 24)

    def vary(self, clip: Audio, draw: Draw) -> Audio:
        return _retimed(clip, speed=1, semitones=draw.one_of(self.semitones))


@dataclass(frozen=True, kw_only=True)
class Stretch(Augmentation):
    """Plays at ``speed``, or at each of a list in turn, and keeps the pitch. Under 1 is slower."""

    speed: Options = 0.8

    def __post_init__(self) -> None:
        super().__post_init__()
        _require_options("speed", self.speed, 0.25, 4)

    def vary(self, clip: Audio, draw: Draw) -> Audio:
        return _retimed(clip, speed=draw.one_of(self.speed), semitones=0)


@dataclass(frozen=True, kw_only=True)
class Gain(Augmentation):
    """Multiplies by a factor drawn evenly between ``low`` and ``high``."""

    low: float = 0.0
    high: float = 1.0

    def __post_init__(self) -> None:
        super().__post_init__()
        require_positive("balancer", high=self.high)
        require_between("balancer", 0, self.high, low=self.low)

    def vary(self, clip: Audio, draw: Draw) -> Audio:
        return Audio(clip.samples * float(draw.generator().uniform(self.low, self.high)), clip.rate)


@dataclass(frozen=True, kw_only=True)
class Polarity(Augmentation):
    """Multiplies by -1. That changes no magnitude spectrum, so with spectral features it repeats rows."""

    def vary(self, clip: Audio, draw: Draw) -> Audio:
        return Audio(-clip.samples, clip.rate)


@dataclass(frozen=True, kw_only=True)
class Combined(Gain, Stretch, Pitch):
    """`Gain`, `Stretch` and `Pitch` on every copy."""

    def vary(self, clip: Audio, draw: Draw) -> Audio:
        retimed = _retimed(clip, speed=draw.one_of(self.speed), semitones=draw.one_of(self.semitones))
        return Gain.vary(self, retimed, draw)


def _retimed(clip: Audio, *, speed: float, semitones: float) -> Audio:
    """One pass of a phase vocoder, then resampling, changes both length and pitch."""
    ratio = 2 ** (semitones / 12)
    n_fft = 2 ** round(np.log2(_FRAME_SECONDS * clip.rate))
    padded = np.pad(clip.samples, (0, max(0, n_fft - len(clip.samples))))
    samples = librosa.effects.time_stretch(padded, rate=speed / ratio, n_fft=n_fft)
    if semitones:
        samples = librosa.resample(samples, orig_sr=clip.rate * ratio, target_sr=clip.rate)
    return Audio(librosa.util.fix_length(samples, size=round(len(clip.samples) / speed)), clip.rate)


def _require_options(key: str, options: Options, low: float, high: float) -> None:
    values = options if isinstance(options, list | tuple) else [options]
    if not values:
        raise InputError(f"balancer.{key} is empty; set it to a number or a list of numbers.")
    for value in values:
        require_between("balancer", low, high, **{key: value})
