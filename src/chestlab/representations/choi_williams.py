"""Time-frequency features of the start of a cough."""

from dataclasses import dataclass
from itertools import pairwise
from typing import ClassVar

import numpy as np

from chestlab.audio import Audio
from chestlab.dsp.choi_williams import marginals
from chestlab.errors import AudioError, require_between
from chestlab.kinds import Kind
from chestlab.representations.audible import audible_samples

RATE = 8820
_EDGES_HZ = (0, 80, 250, 550, 900, 1500, 3000, 4410)
_LEVELS = 2**20
_ORDERS = (1, 7, 15)


@dataclass(frozen=True, kw_only=True)
class ChoiWilliams:
    """39 features of pD, the product of the Choi-Williams distribution's two marginals.

    The marginals are the instantaneous power and the energy spectrum, so the distribution itself is
    never computed, and its sigma has no effect.

    Parameters
    ----------
    seconds
        How much of the clip's start is used. A shorter clip is padded with zeros. If all of that is
        digital silence, the clip starts where the silence ends.

    References
    ----------
    Tena et al. (2022), Automated detection of COVID-19 cough.
    """

    seconds: float = 0.6

    kind: ClassVar[Kind] = "vector"
    version: ClassVar[int] = 1

    def __post_init__(self) -> None:
        require_between("representation", 0.05, 60, seconds=self.seconds)

    def feature_names(self) -> list[str]:
        by_band = ("peak_hz", "energy", "mean_hz", "information")
        return [
            *(f"{name}_band{band}" for name in by_band for band in range(1, len(_EDGES_HZ))),
            *("mean_hz", "joint_entropy", "time_entropy", "frequency_entropy", "kurtosis"),
            *(f"{name}_moment{order}" for name in ("joint", "marginal") for order in _ORDERS),
        ]

    def extract(self, clip: Audio) -> np.ndarray:
        return features_of(*marginals(self.samples(clip)))

    def samples(self, clip: Audio) -> np.ndarray:
        """The stretch that it describes, at `RATE`."""
        start = clip.cut(0, self.seconds)
        if len(start.samples) and not np.ptp(start.samples):
            start = Audio(clip.samples[np.argmax(clip.samples != clip.samples[0]) :], clip.rate)
        audible = audible_samples(start.cut(0, self.seconds), RATE, min_seconds=0.02)
        samples = np.zeros(4 * round(self.seconds * RATE / 4))
        samples[: len(audible)] = audible[: len(samples)]
        if not samples.any():
            raise AudioError("silent", "The clip starts with silence. Use a segmenter that finds the cough.")
        return samples


def features_of(over_time: np.ndarray, over_frequency: np.ndarray) -> np.ndarray:
    """The 39 features, from the two marginals."""
    times = np.arange(len(over_time)) / RATE
    hz = np.arange(len(over_frequency)) * RATE / len(over_time)
    over_frequency = np.maximum(over_frequency, 1e-30)  # an empty band's mean is then its centre
    information = -np.log2(np.maximum(_quantised(over_frequency), 1 / _LEVELS))
    bands = [slice(*edges) for edges in pairwise(np.searchsorted(hz, _EDGES_HZ))]
    entropies = _entropy(over_time), _entropy(over_frequency)
    mean_hz = hz @ over_frequency
    delays, offsets = times - times @ over_time, hz - mean_hz
    power, density = _standardised(over_time), _standardised(over_frequency)
    values = [
        *(hz[band][over_frequency[band].argmax()] for band in bands),
        *(over_frequency[band].sum() for band in bands),
        *(hz[band] @ over_frequency[band] / over_frequency[band].sum() for band in bands),
        *(information[band].mean() for band in bands),
        *(mean_hz, sum(entropies), *entropies, np.mean(np.square(power * power))),
        *(_moment(delays, n, over_time) * _moment(offsets, n, over_frequency) for n in _ORDERS),
        *(_moment(power, n) * _moment(density, n) for n in _ORDERS),
    ]
    return np.array(values, np.float32)


def _moment(deviations: np.ndarray, order: int, weights: np.ndarray | None = None) -> float:
    """The root of a central moment, which keeps order 15 in range. Order 1 is absolute, or it would be 0."""
    powers = np.abs(deviations) if order == 1 else np.copysign(np.abs(deviations) ** order, deviations)
    moment = powers.mean() if weights is None else powers @ weights
    return float(np.sign(moment) * abs(moment) ** (1 / order))


def _quantised(shares: np.ndarray) -> np.ndarray:
    return np.round(shares * _LEVELS) / _LEVELS


def _entropy(shares: np.ndarray) -> float:
    levels = _quantised(shares)
    levels = levels[levels > 0]
    return float(-levels @ np.log2(levels))


def _standardised(values: np.ndarray) -> np.ndarray:
    return (values - values.mean()) / (values.std() or 1.0)
