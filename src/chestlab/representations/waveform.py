"""The sound itself, for a network that has its own front end."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from chestlab.audio import Audio
from chestlab.errors import require_between
from chestlab.kinds import Kind
from chestlab.representations.audible import audible_samples

RATE = 16000


@dataclass(frozen=True, kw_only=True)
class Waveform:
    """The samples at 16 kHz, as a sequence of one row that is never standardised.

    Parameters
    ----------
    bandwidth_hz
        Remove everything above this, so that telephone and wideband recordings look alike.
    normalise
        Scale the clip to a peak of 1, so that the recording level plays no part.
    """

    bandwidth_hz: float | None = None
    normalise: bool = False

    kind: ClassVar[Kind] = "sequence"
    unscaled: ClassVar[bool] = True

    def __post_init__(self) -> None:
        if self.bandwidth_hz is not None:
            require_between("representation", 500, RATE / 2, bandwidth_hz=self.bandwidth_hz)

    def extract(self, clip: Audio) -> np.ndarray:
        return np.array(self.samples(clip, RATE), np.float32, ndmin=2)

    def samples(self, clip: Audio, rate: int) -> np.ndarray:
        narrowest = rate if self.bandwidth_hz is None else round(2 * self.bandwidth_hz)
        samples = Audio(audible_samples(clip, narrowest, min_seconds=0.05), narrowest).at(rate)
        return samples / max(float(np.abs(samples).max()), 1e-10) if self.normalise else samples
