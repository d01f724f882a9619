"""What a result is worth to the person screened: predictive values, likelihood ratios and net benefit.

A case with no score got no result. It is a third outcome, and neither a false positive nor a false negative.
"""

import math
from typing import NamedTuple

import numpy as np

from chestlab.metrics.bootstrap import Bootstrap, Estimate
from chestlab.metrics.contrast import Contrast
from chestlab.metrics.statistic import share


class Utility(NamedTuple):
    """The predictive values are at the study's own prevalence. What is undefined is NaN."""

    positive_value: Estimate
    negative_value: Estimate
    positive_ratio: Estimate
    negative_ratio: Estimate
    unanswered: tuple[float, float]  # the shares of the ill and of the healthy

    @classmethod
    def of(cls, contrast: Contrast, bootstrap: Bootstrap) -> "Utility":
        def rate(hits: np.ndarray, among: np.ndarray) -> Estimate:
            return bootstrap.estimate(share(hits, among, contrast.subjects))

        ill, healthy = contrast.positive, contrast.negative
        flagged, cleared = ((ill | healthy) & (contrast.decisions == decision) for decision in (1, 0))
        missing = [share(~answered(contrast), side, contrast.subjects).value for side in (ill, healthy)]
        return cls(
            rate(ill, flagged),
            rate(healthy, cleared),
            ratio_of(rate(flagged, ill), rate(flagged, healthy)),
            ratio_of(rate(cleared, ill), rate(cleared, healthy)),
            (missing[0], missing[1]),
        )

    def at(self, prevalence: float) -> tuple[Estimate, Estimate, float]:
        """Both predictive values, and the share who get no result, where so many of the screened are ill."""
        odds = prevalence / (1 - prevalence)
        positive = Estimate(*(1 - 1 / (1 + odds * ratio) for ratio in self.positive_ratio))
        value, high, low = (1 / (1 + odds * ratio) for ratio in self.negative_ratio)
        unanswered = prevalence * self.unanswered[0] + (1 - prevalence) * self.unanswered[1]
        return positive, Estimate(value, low, high), unanswered


def ratio_of(top: Estimate, bottom: Estimate) -> Estimate:
    """Of two independent shares, from their own intervals. It holds where either is 0 or 1.

    References
    ----------
    Donner and Zou (2012), Statistical Methods in Medical Research 21.
    """

    def lowest(a: Estimate, b: Estimate) -> float:
        product, own = a.value * b.value, a.low * (2 * a.value - a.low)
        spread = math.sqrt(max(0.0, product**2 - own * b.high * (2 * b.value - b.high)))
        return own / (product + spread) if own else 0.0

    if not top.value + bottom.value > 0:
        return Estimate(math.nan, math.nan, math.nan)
    inverse = lowest(bottom, top)
    value = top.value / bottom.value if bottom.value else math.inf
    return Estimate(value, lowest(top, bottom), 1 / inverse if inverse else math.inf)


def net_benefit(contrast: Contrast, risks: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Of referring from each of these scores on, and of referring everyone. The unscored are not referred.

    References
    ----------
    Vickers and Elkin (2006), Decision curve analysis, Medical Decision Making 26.
    """
    referred = contrast.scored & (contrast.scores >= risks[:, np.newaxis])
    gains = contrast.positive - np.outer(risks / (1 - risks), contrast.negative)
    count = max(1, (contrast.positive | contrast.negative).sum())
    return (gains * referred).sum(axis=1) / count, gains.sum(axis=1) / count


def answered(contrast: Contrast) -> np.ndarray:
    """The rows whose truth is known, and that got a result."""
    return (contrast.positive | contrast.negative) & np.isfinite(contrast.decisions)


def has_probabilities(contrast: Contrast) -> bool:
    """Someone else's scores may be on any scale."""
    scores = contrast.scores[answered(contrast)]
    return bool(len(scores) and scores.min() >= 0 and scores.max() <= 1)
