"""Balancers that copy, drop or mix rows of features."""

import logging
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np
from imblearn.over_sampling import ADASYN, SMOTE, RandomOverSampler
from imblearn.under_sampling import RandomUnderSampler

from chestlab.balancers.base import Examples, Waveforms
from chestlab.errors import InputError, require_between, require_positive

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class RandomOver:
    """Repeats random rows of the smaller classes until all are equal."""

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        return _pick(RandomOverSampler(random_state=seed), examples)


@dataclass(frozen=True)
class RandomUnder:
    """Drops random rows of the larger classes until all are equal."""

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        return _pick(RandomUnderSampler(random_state=seed), examples)


@dataclass(frozen=True, kw_only=True)
class Smote:
    """Adds points between minority rows and their neighbours (Chawla et al. 2002)."""

    neighbours: int = 5

    interpolates: ClassVar[bool] = True

    def __post_init__(self) -> None:
        require_positive("balancer", neighbours=self.neighbours)

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        self._require_neighbours(examples)
        return examples.extend(*_mixed(SMOTE(k_neighbors=self.neighbours, random_state=seed), examples))

    def _require_neighbours(self, examples: Examples) -> None:
        if (minority := np.bincount(examples.labels).min()) <= self.neighbours:
            fewer = f"Set balancer.neighbours={minority - 1}, or use" if minority > 1 else "Use"
            raise InputError(
                f"A training fold has {minority} segment(s) of its rarest class, too few to mix with "
                f"{self.neighbours} neighbours. {fewer} balancer=ros."
            )


@dataclass(frozen=True, kw_only=True)
class Adasyn(Smote):
    """SMOTE that adds most where the majority surrounds a minority row (He et al. 2008).

    ADASYN rounds each row's share, so it falls short when few rows are needed, and adds nothing if the
    classes do not touch. With no row harder than another it is SMOTE, which therefore makes the rest.
    """

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        self._require_neighbours(examples)
        sizes = np.bincount(examples.labels)
        goals = {int(label): int(sizes.max()) for label in np.flatnonzero(sizes < sizes.max())}
        balanced = examples
        # A class at a time, since ADASYN gives up on all of them if one has no rows to favour.
        for label, goal in goals.items():
            sampler = ADASYN(sampling_strategy={label: goal}, n_neighbors=self.neighbours, random_state=seed)
            try:
                balanced = balanced.extend(*_mixed(sampler, examples))
            except (RuntimeError, ValueError) as error:
                if not str(error).startswith(("No samples will be generated", "Not any neig")):
                    raise
                log.warning("ADASYN found no rows to favour in a training fold; SMOTE balanced it.")
        if short := {label: goal for label, goal in goals.items() if np.sum(balanced.labels == label) < goal}:
            sampler = SMOTE(sampling_strategy=short, k_neighbors=self.neighbours, random_state=seed)
            return balanced.extend(*_mixed(sampler, balanced))
        return balanced


@dataclass(frozen=True, kw_only=True)
class Resample:
    """Weka's supervised Resample: a draw with replacement.

    Parameters
    ----------
    fraction
        The size of the draw, relative to the training set.
    bias
        0 keeps the classes' shares, and 1 makes them equal.
    """

    fraction: float = 0.7
    bias: float = 1.0

    def __post_init__(self) -> None:
        require_positive("balancer", fraction=self.fraction)
        require_between("balancer", 0, 1, bias=self.bias)

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        rng = np.random.default_rng(seed)
        counts = np.bincount(examples.labels)
        sizes = self.fraction * ((1 - self.bias) * counts + self.bias * counts.mean())
        draws = [
            rng.choice(np.flatnonzero(examples.labels == label), max(1, round(size)))
            for label, size in enumerate(sizes)
        ]
        return examples.take(np.concatenate(draws))


def _mixed(sampler: Any, examples: Examples) -> tuple[np.ndarray, np.ndarray]:
    """The rows that the sampler adds, and their labels."""
    features = np.asarray(examples.features)
    count, *shape = features.shape
    rows, labels = sampler.fit_resample(features.reshape(count, -1), examples.labels)
    return rows[count:].reshape(-1, *shape), labels[count:]


def _pick(sampler: Any, examples: Examples) -> Examples:
    """Sample row numbers and not features, which serves sequences and images too."""
    rows, _ = sampler.fit_resample(np.arange(len(examples.labels))[:, np.newaxis], examples.labels)
    return examples.take(rows[:, 0])
