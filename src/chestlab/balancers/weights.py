"""Balancers that add and remove nothing."""

from dataclasses import dataclass, replace
from typing import ClassVar

from sklearn.utils.class_weight import compute_sample_weight

from chestlab.balancers.base import Examples, Waveforms


@dataclass(frozen=True)
class Unchanged:
    """Leaves the training set as it is."""

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        return examples


@dataclass(frozen=True)
class ClassWeight:
    """Gives each class the same total weight in the loss."""

    weighs: ClassVar[bool] = True

    def balance(self, examples: Examples, *, waveforms: Waveforms, seed: int) -> Examples:
        return replace(examples, weights=compute_sample_weight("balanced", examples.labels))
