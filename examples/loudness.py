"""Your own representation. Copy this into a workspace, and loudness.yaml into its conf/representation/."""

from dataclasses import dataclass

import numpy as np

from chestlab import Audio


@dataclass(frozen=True)
class Loudness:
    """How a clip's level is spread over time: quantiles of its frames' level in dB."""

    quantiles: int = 9

    kind = "vector"

    def extract(self, clip: Audio) -> np.ndarray:
        frames = np.array_split(clip.at(16_000), 50)
        levels = [10 * np.log10(np.mean(frame**2) + 1e-10) for frame in frames]
        return np.quantile(levels, np.linspace(0, 1, self.quantiles))
