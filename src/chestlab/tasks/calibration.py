"""From raw margins to probabilities."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import special


class Calibration(NamedTuple):
    """Platt's sigmoid (1999), for any number of classes and of sources, such as the sound and covariates.

    A source's margins have a column for each class but the first, against which they are measured.
    Slopes stay positive, so calibration never reverses a source.
    """

    slopes: Sequence[float]  # one for each source
    intercepts: Sequence[float]  # one for each class but the first

    @classmethod
    def fit(cls, sources: Sequence[np.ndarray], labels: np.ndarray) -> "Calibration":
        from scipy import optimize  # slow to import, and scoring does without

        margins = np.array(sources)
        count, others = len(margins), margins.shape[2]
        # Targets short of 0 and 1 keep the slopes finite when the classes separate.
        doubt = 1 / (np.bincount(labels)[labels, np.newaxis] + 2)
        targets = np.where(labels[:, np.newaxis] == np.arange(others + 1), 1 - doubt, doubt / others)
        centres = margins.mean(axis=1, keepdims=True)
        spreads = np.array([source.std() or 1.0 for source in margins - centres])
        standard = (margins - centres) / spreads[:, np.newaxis, np.newaxis]

        def loss_and_gradient(weights: np.ndarray) -> tuple[float, np.ndarray]:
            logs = special.log_softmax(_logits(weights[:count], standard, weights[count:]), axis=1)
            errors = (np.exp(logs) - targets)[:, 1:]
            return -(targets * logs).sum(), np.append(
                (standard * errors).sum(axis=(1, 2)), errors.sum(axis=0)
            )

        start, bounds = [1.0] * count + [0.0] * others, [(0.01, None)] * count + [(None, None)] * others
        weights = optimize.minimize(loss_and_gradient, start, jac=True, bounds=bounds).x
        slopes = weights[:count] / spreads
        return cls(slopes.tolist(), (weights[count:] - slopes @ centres[:, 0]).tolist())

    def __call__(self, sources: Sequence[np.ndarray]) -> np.ndarray:
        """``(cases, classes)`` probabilities."""
        return special.softmax(_logits(self.slopes, np.array(sources), self.intercepts), axis=1)


def with_first_class(margins: np.ndarray) -> np.ndarray:
    """A column for every class: the first one's margin over itself is 0."""
    return np.pad(margins, [(0, 0), (1, 0)])


def _logits(
    slopes: Sequence[float] | np.ndarray, margins: np.ndarray, intercepts: Sequence[float] | np.ndarray
) -> np.ndarray:
    return with_first_class(np.tensordot(slopes, margins, axes=1) + intercepts)
