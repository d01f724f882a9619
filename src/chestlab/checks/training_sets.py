"""Small training sets of simulated tones, for the components that learn."""

from collections.abc import Callable

import numpy as np

from chestlab.audio import Audio
from chestlab.audio.clips import Device
from chestlab.balancers.base import Examples
from chestlab.checks.sounds import tone
from chestlab.kinds import Features, Kind
from chestlab.representations.frames import MfccFrames

_CEPSTRA = MfccFrames(rate=8000, coefficients=16, hop_seconds=0.02)


class Tones:
    """Standardised cepstra of ``sizes[k]`` tones of class k, and the `Waveforms` behind them."""

    def __init__(
        self, sizes: tuple[int, ...], kind: Kind = "vector", spoil: Callable[[Audio], Audio] | None = None
    ) -> None:
        self.kind, self.spoil = kind, spoil
        self.labels = np.random.default_rng(0).permutation(np.arange(len(sizes)).repeat(sizes))
        self.unscaled = [self._cepstra(self.clip(row)) for row in range(len(self.labels))]
        table = np.hstack(self.unscaled)
        self.mean, self.scale = table.mean(axis=1, keepdims=True), table.std(axis=1, keepdims=True) + 1e-6
        self.frames = min(cepstra.shape[1] for cepstra in self.unscaled)

    def features(self) -> Features:
        """A new copy, which a component may spoil."""
        rows = [self._shaped(cepstra) for cepstra in self.unscaled]
        return rows if self.kind == "sequence" else np.stack(rows)

    def examples(self) -> Examples:
        return Examples(self.features(), self.labels.copy(), np.arange(len(self.labels)))

    def clip(self, origin: int) -> Audio:
        clip = tone(self.labels[origin], origin)
        return self.spoil(clip) if self.spoil else clip

    def featurise(self, clip: Audio) -> np.ndarray:
        return self._shaped(self._cepstra(clip))

    def rerecorded(self, origin: int, device: Device) -> np.ndarray:
        return self.featurise(device(self.clip(origin)))

    def _cepstra(self, clip: Audio) -> np.ndarray:
        cepstra = _CEPSTRA.extract(clip)
        if self.spoil:
            cepstra[-1] = 0  # a value that never varies, as a band above a telephone's does
        return cepstra if self.kind != "vector" else np.append(cepstra.mean(1), cepstra.std(1))[:, None]

    def _shaped(self, cepstra: np.ndarray) -> np.ndarray:
        scaled = (cepstra - self.mean) / self.scale
        if self.kind == "image":
            return scaled[np.newaxis, :, : self.frames]
        return scaled[:, 0] if self.kind == "vector" else scaled
