"""How far scores are from being true probabilities: the calibration slope and intercept.

References
----------
Van Calster et al. (2019), Calibration: the Achilles heel of predictive analytics, BMC Medicine 17.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy import optimize, special

from chestlab.metrics.bootstrap import ERROR_RATE, Estimate
from chestlab.metrics.contrast import Contrast
from chestlab.metrics.utility import answered, has_probabilities

_NEAREST = 1e-6  # to 0 or 1, where a score's logit would be infinite


class Coefficient(NamedTuple):
    """``influences`` are how far each subject moves it, so their squares sum to its variance."""

    value: float
    influences: np.ndarray

    def estimate(self, inflation: float = 1.0) -> Estimate:
        quantile = special.stdtrit(max(1, len(self.influences) - 1), 1 - ERROR_RATE / 2)
        reach = float(quantile * np.sqrt(inflation * self.influences @ self.influences))
        return Estimate(self.value, self.value - reach, self.value + reach)


def mean_coefficient(parts: Sequence[Coefficient]) -> Coefficient:
    values, influences = zip(*parts, strict=True)
    return Coefficient(float(np.mean(values)), np.mean(influences, axis=0))


def calibration_of(contrast: Contrast) -> dict[str, Coefficient]:
    """Of the scored cases, wherever each is defined. A slope of 1 and an intercept of 0 are ideal.

    The slope is that of a logistic regression of the truth on the score's logit. The intercept is
    fitted with the slope held at 1.
    """
    rows = answered(contrast)
    truth, subjects = contrast.positive[rows], contrast.subjects[rows]
    if not has_probabilities(contrast) or truth.all() or not truth.any():
        return {}
    logits = special.logit(contrast.scores[rows].clip(_NEAREST, 1 - _NEAREST))
    ones, count = np.ones((len(logits), 1)), contrast.subjects.max() + 1
    found = {}
    if (spread := logits.std()) > 1e-9:
        terms = np.column_stack([(logits - logits.mean()) / spread, ones])
        value, influences = _regress(truth, terms, 0.0, subjects, count, firth=separates(contrast))
        found["calibration_slope"] = Coefficient(value / spread, influences / spread)
    return found | {"calibration_intercept": _regress(truth, ones, logits, subjects, count)}


def separates(contrast: Contrast) -> bool:
    """Whether one cut parts the classes. The likeliest slope is then infinite, so Firth's (1993) is given."""
    scores, rows = contrast.scores.clip(_NEAREST, 1 - _NEAREST), answered(contrast)
    ill, healthy = scores[rows & contrast.positive], scores[rows & contrast.negative]
    return bool(len(ill) and len(healthy) and (ill.min() >= healthy.max() or ill.max() <= healthy.min()))


def _regress(
    truth: np.ndarray,
    terms: np.ndarray,
    offset: np.ndarray | float,
    subjects: np.ndarray,
    count: int,
    *,
    firth: bool = False,
) -> Coefficient:
    """The first term's, with the larger of the model's variance and the sandwich's over subjects."""

    def information(logits: np.ndarray) -> np.ndarray:
        return (terms.T * special.expit(logits) * special.expit(-logits)) @ terms

    def loss(weights: np.ndarray) -> float:
        logits = terms @ weights + offset
        penalty = np.linalg.slogdet(information(logits))[1] / 2 if firth else 0.0
        return float(np.logaddexp(0, np.where(truth, -logits, logits)).sum() - penalty)

    weights = optimize.minimize(loss, np.zeros(terms.shape[1]), tol=1e-5).x
    logits = terms @ weights + offset
    covariance = np.linalg.pinv(information(logits))[0]
    influences = np.bincount(subjects, (truth - special.expit(logits)) * (terms @ covariance), count)
    if not influences.any():  # each subject's errors cancel, which is no reason for certainty
        return Coefficient(float(weights[0]), np.full(count, np.sqrt(covariance[0] / count)))
    widening = max(1.0, np.sqrt(covariance[0]) / np.linalg.norm(influences))
    return Coefficient(float(weights[0]), influences * widening)
