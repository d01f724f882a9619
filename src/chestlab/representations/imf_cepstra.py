"""Cepstra of a heart beat and of four signals rebuilt from its modes."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from chestlab import dsp
from chestlab.audio import Audio
from chestlab.dsp import spectra
from chestlab.dsp.hilbert_spectrum import MOMENT_NAMES, spectrum_moments
from chestlab.dsp.mel_cepstra import emphasised, mel_cepstra
from chestlab.errors import (
    AudioError,
    InputError,
    require_between,
    require_choice,
    require_positive,
    require_whole,
)
from chestlab.kinds import Kind

_DECOMPOSITIONS = ("emd", "fast_emd", "eemd", "fast_eemd", "ceemdan", "fast_ceemdan", "hvd")
_SIGNALS = ("plain", "s", "st", "sw", "stw")
_WINDOWS, _OVERLAP = 5, 0.4
_CEPSTRA, _FILTERS = 12, 25
_FEWEST_SAMPLES = 128


@dataclass(frozen=True, kw_only=True)
class ImfCepstra:
    """312 features of a beat: 12 cepstra in 5 windows of 5 signals, and 12 moments of the Hilbert spectrum.

    The signals are the plain beat; S, without its slowest modes; SW, with the modes weighted by their
    distance from the middle one; and ST and STW, the Teager energies of those two.

    Parameters
    ----------
    decomposition
        ``emd``, ``eemd`` or ``ceemdan``, with ``fast_`` before it for straight-line envelopes; or ``hvd``.
    polarity
        ``bipolar`` divides the beat by its peak; ``unipolar`` maps it to the range from 0 to 1.
    trend_ratio
        A mode that crosses zero less often than this share of the first mode's rate is left out.
    trials, noise, seed, backend
        As in `chestlab.dsp.ceemdan`. With no ``noise``, each ensemble takes its own default.

    References
    ----------
    Jiménez Herrera (2016), thesis; table 3-1 gives the order.
    """

    decomposition: str = "emd"
    polarity: str = "bipolar"
    rate: int = 4410
    trend_ratio: float = 0.01
    pre_emphasis: float = 0.97
    trials: int = 100
    noise: float | None = None
    seed: int = 0
    backend: str = "numba"

    kind: ClassVar[Kind] = "vector"

    def __post_init__(self) -> None:
        require_choice("representation.decomposition", self.decomposition, _DECOMPOSITIONS)
        require_choice("representation.polarity", self.polarity, ("bipolar", "unipolar"))
        require_choice("representation.backend", self.backend, ("numba", "pyemd"))
        require_whole("representation", 1000, rate=self.rate)
        require_whole("representation", 1, trials=self.trials)
        require_whole("representation", 0, seed=self.seed)
        require_between("representation", 0, 1, trend_ratio=self.trend_ratio, pre_emphasis=self.pre_emphasis)
        if self.noise is not None:
            require_positive("representation", noise=self.noise)
        if self.decomposition == "hvd" and self.backend == "pyemd":
            raise InputError("PyEMD has no HVD. Set representation.backend=numba.")

    def feature_names(self) -> list[str]:
        cepstra = [
            f"{signal}_window{window + 1}_c{number + 1}"
            for signal in _SIGNALS
            for window in range(_WINDOWS)
            for number in range(_CEPSTRA)
        ]
        return cepstra + [f"hilbert_{name}" for name in MOMENT_NAMES]

    def extract(self, clip: Audio) -> np.ndarray:
        beat = clip.at(self.rate).astype(np.float64)
        if len(beat) < _FEWEST_SAMPLES:
            raise AudioError("too_short", f"The clip is under {_FEWEST_SAMPLES / self.rate:.3f} s long.")
        if not np.ptp(clip.samples):
            raise AudioError("silent", "The clip is silent.")
        beat = beat / np.abs(beat).max() if self.polarity == "bipolar" else (beat - beat.min()) / np.ptp(beat)
        modes = self._decompose(beat)
        crossings = np.count_nonzero(np.diff(np.signbit(modes)), axis=1)
        is_kept = crossings >= self.trend_ratio * crossings[0]
        kept = modes[is_kept]
        detrended = beat - modes[~is_kept].sum(axis=0)
        weighted = (1 + np.abs(np.arange(len(kept)) - (len(kept) - 1) / 2) / 10) @ kept
        signals = (beat, detrended, _teager(detrended), weighted, _teager(weighted))
        return np.concatenate([*map(self._cepstra, signals), spectrum_moments(kept)], dtype=np.float32)

    def _decompose(self, beat: np.ndarray) -> np.ndarray:
        method = self.decomposition.removeprefix("fast_")
        settings: dict[str, Any] = {}
        if method != "hvd":
            settings |= {
                "backend": self.backend,
                "envelope": "cubic" if method == self.decomposition else "linear",
            }
        if method in ("eemd", "ceemdan"):
            settings |= {"trials": self.trials, "seed": self.seed} | (
                {"noise": self.noise} if self.noise else {}
            )
        return getattr(dsp, method)(beat, **settings)

    def _cepstra(self, signal: np.ndarray) -> np.ndarray:
        length = int(len(signal) / (1 + (_WINDOWS - 1) * (1 - _OVERLAP)))
        hop = (len(signal) - length) // (_WINDOWS - 1)
        framed = spectra.frames(emphasised(signal, self.pre_emphasis), length, hop)
        return mel_cepstra(framed, self.rate, filters=_FILTERS)[1 : _CEPSTRA + 1].T.ravel()


@dataclass(frozen=True, kw_only=True)
class ImfWindows(ImfCepstra):
    """The cepstra of `ImfCepstra` as a sequence: 60 values in each of the 5 windows, and no moments."""

    kind: ClassVar[Kind] = "sequence"

    def feature_names(self) -> list[str]:
        return [f"{signal}_c{number + 1}" for signal in _SIGNALS for number in range(_CEPSTRA)]

    def extract(self, clip: Audio) -> np.ndarray:
        cepstra = super().extract(clip)[: -len(MOMENT_NAMES)].reshape(len(_SIGNALS), _WINDOWS, _CEPSTRA)
        return cepstra.swapaxes(1, 2).reshape(-1, _WINDOWS)


def _teager(x: np.ndarray) -> np.ndarray:
    return np.pad(x[1:-1] ** 2 - x[:-2] * x[2:], 1, mode="edge")
