"""Intervals from a bootstrap over subjects."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import betaincinv

from chestlab.metrics.statistic import Statistic

ERROR_RATE = 0.05
ENDS = ("", "_low", "_high")


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    @classmethod
    def of(cls, metrics: Mapping[str, float], name: str) -> "Estimate":
        return cls(*(metrics.get(name + end, np.nan) for end in ENDS))

    def __str__(self) -> str:
        return f"{self.value:.3f} ({self.low:.3f} to {self.high:.3f})"


def flat(estimates: Mapping[str, Estimate]) -> dict[str, float]:
    """As metrics.json has them: ``name``, ``name_low`` and ``name_high``."""
    return {
        name + end: value
        for name, triple in estimates.items()
        for end, value in zip(ENDS, triple, strict=True)
    }


@dataclass(frozen=True)
class Bootstrap:
    """
    Parameters
    ----------
    subjects
        Of each row of the predictions.
    inflation
        The true variance over the bootstrap's: see `cross_validation_inflation`.
    error_rate
        The share of intervals that may miss.
    """

    subjects: np.ndarray
    draws: int = 1000
    seed: int = 0
    inflation: float = 1.0
    error_rate: float = ERROR_RATE

    def estimates(self, statistics: Mapping[str, Statistic]) -> dict[str, Estimate]:
        """Each statistic that is defined, with its interval."""
        defined = {name: statistic for name, statistic in statistics.items() if statistic.defined}
        replicates = self.replicates(list(defined.values()))
        return {
            name: self.interval(statistic.value, row, statistic.size)
            for (name, statistic), row in zip(defined.items(), replicates, strict=True)
        }

    def estimate(self, statistic: Statistic) -> Estimate:
        return self.interval(statistic.value, self.replicates([statistic])[0], statistic.size)

    def difference(self, first: Statistic, second: Statistic) -> Estimate:
        """The first less the second, from their own intervals and their correlation over the draws.

        References
        ----------
        Zou and Donner (2008), Statistics in Medicine 27: the method of variance estimates recovery.
        """
        replicates = self.replicates([first, second])
        a, b = (
            self.interval(s.value, row, s.size) for s, row in zip((first, second), replicates, strict=True)
        )
        paired = replicates[:, np.isfinite(replicates).all(axis=0)]
        varies = paired.shape[1] > 2 and paired.std(axis=1).min() > 1e-9
        correlation = np.corrcoef(paired)[0, 1] if varies else 0.0

        def reach(x: float, y: float) -> float:
            return float(np.sqrt(max(0.0, x * x + y * y - 2 * correlation * x * y)))

        lead = a.value - b.value
        return Estimate(
            lead,
            lead - reach(a.value - a.low, b.high - b.value),
            lead + reach(a.high - a.value, b.value - b.low),
        )

    def interval(self, value: float, replicates: np.ndarray, size: float) -> Estimate:
        """The exact binomial interval at the sample size that the replicates' variance implies.

        Percentiles of the replicates would give 10 right of 10 no width at all. Here two imagined coin
        tosses draw the implied size towards ``size``, which for independent cases it equals anyway.

        References
        ----------
        Korn and Graubard (1998), Survey Methodology 24.
        """
        defined = replicates[np.isfinite(replicates)]
        if not size or not len(defined):
            return Estimate(value, 0.0, 1.0)
        rate, prior = min(max(value, 0.0), 1.0), 2 / size
        trials = (rate * (1 - rate) + prior) / (defined.var() + prior / size) / self.inflation
        hits, misses, tail = rate * trials, (1 - rate) * trials, self.error_rate / 2
        low = betaincinv(hits, misses + 1, tail) if hits > 1e-9 else 0.0
        high = betaincinv(hits + 1, misses, 1 - tail) if misses > 1e-9 else 1.0
        return Estimate(value, float(low), float(high))

    def replicates(self, statistics: Sequence[Statistic]) -> np.ndarray:
        """``(statistics, draws)``."""
        blocks = [[statistic.weighted(weights) for statistic in statistics] for weights in self.weights()]
        return np.hstack(blocks)

    def weights(self) -> Iterator[np.ndarray]:
        """Blocks of draws: how often each row's subject was drawn."""
        names, subject = np.unique(self.subjects, return_inverse=True)
        counts = _draw(len(names), self.draws, self.seed)
        block = max(32, 250_000 // len(subject))  # bounds the memory, and mostly fits the processor's cache
        for start in range(0, self.draws, block):
            yield counts[start : start + block, subject].astype(np.float64)


def cross_validation_inflation(auroc: float) -> float:
    """How much a bootstrap of out-of-fold scores understates their variance.

    Each pair of cases meets twice, once on either side of a split, and the bootstrap sees one meeting.
    That doubles the variance where all that a model learned is noise, and fades as signal takes over.
    """
    return float(np.clip(3 - 2 * np.nan_to_num(auroc), 1, 2))


@lru_cache(maxsize=1)
def _draw(subjects: int, draws: int, seed: int) -> np.ndarray:
    """Every interval of a sweep takes the same draws. No subject is drawn 256 times, so a byte will do."""
    rng, chances = np.random.default_rng(seed), np.full(subjects, 1 / subjects)
    return np.array([rng.multinomial(subjects, chances).astype(np.uint8) for _ in range(draws)])
