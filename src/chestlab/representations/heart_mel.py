"""Log-mel frames of heart sounds, as murmur_net takes them."""

from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from chestlab.audio import Audio
from chestlab.errors import require_between, require_whole
from chestlab.kinds import Kind
from chestlab.neural.frames import heart_mel


@dataclass(frozen=True, kw_only=True)
class HeartMel:
    """Log10 power from 15 Hz to 1 kHz, in windows of 56 ms, 50 times a second."""

    bands: int = 32

    kind: ClassVar[Kind] = "sequence"

    def __post_init__(self) -> None:
        require_whole("representation", 1, bands=self.bands)
        require_between("representation", 1, 56, bands=self.bands)  # the spectrum has no more bins

    def feature_names(self) -> list[str]:
        return [f"mel_{band}" for band in range(self.bands)]

    def extract(self, clip: Audio) -> np.ndarray:
        return np.ascontiguousarray(heart_mel(clip, bands=self.bands).T)
