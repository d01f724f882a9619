"""What a balancer is, and the training set that it works on."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol, runtime_checkable

import numpy as np

from chestlab.audio import Audio
from chestlab.audio.clips import Device
from chestlab.kinds import Features, append_rows, take_rows

SYNTHETIC = -1


@dataclass(frozen=True)
class Examples:
    """A training set with a row for each segment.

    Parameters
    ----------
    features
        Scaled, and in the shape that the model takes.
    labels
        Each row's class, from 0 up. Every class has a row.
    origins
        The real segment that each row is, or is a copy of; `SYNTHETIC` for a row that a balancer made.
    weights
        Each row's weight in the loss, if they differ.
    exhibits
        What the run should log: sample audio, or ``(x, y, label)`` rows to draw as a scatter plot.
    """

    features: Features
    labels: np.ndarray
    origins: np.ndarray
    weights: np.ndarray | None = None
    exhibits: dict[str, Audio | np.ndarray] = field(default_factory=dict)

    def take(self, rows: np.ndarray) -> "Examples":
        """These rows, in this order, repeats included."""
        weights = None if self.weights is None else self.weights[rows]
        return Examples(
            take_rows(self.features, rows), self.labels[rows], self.origins[rows], weights, self.exhibits
        )

    def extend(self, features: Sequence[np.ndarray] | np.ndarray, labels: np.ndarray) -> "Examples":
        """These examples, then new synthetic ones."""
        if not len(labels):
            return self
        return replace(
            self,
            features=append_rows(self.features, features),
            labels=np.concatenate([self.labels, labels]),
            origins=np.concatenate([self.origins, np.full(len(labels), SYNTHETIC)]),
        )


class Waveforms(Protocol):
    """The audio behind a training set, for balancers that make new sound."""

    def clip(self, origin: int) -> Audio:
        """The clip of a real segment. Asking in rising order decodes each recording once."""
        ...

    def featurise(self, clip: Audio) -> np.ndarray:
        """One row of ``Examples.features`` for a new clip, cached by the clip's content.

        Raises `AudioError` if the representation cannot judge the clip.
        """
        ...

    def rerecorded(self, origin: int, device: Device) -> np.ndarray:
        """As `featurise`, for a real segment after its whole recording has passed through ``device``."""
        ...


@runtime_checkable
class Balancer(Protocol):
    """Evens out the classes of a training set. It never sees test data.

    It may also be `Interpolating` or `Weighting`.
    """

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        """The balanced set. Raises `InputError` sooner than return one that it could not balance."""
        ...


@runtime_checkable
class Interpolating(Protocol):
    """``interpolates`` is True if it mixes rows, which sequences of different lengths do not allow."""

    interpolates: bool


@runtime_checkable
class Weighting(Protocol):
    """``weighs`` is True if it sets weights, which the model must then accept."""

    weighs: bool
