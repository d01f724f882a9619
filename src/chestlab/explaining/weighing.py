"""Evidence: the calibrated log-odds of each class or finding, with zero where the decision changes."""

from collections.abc import Mapping, Sequence

import numpy as np
from scipy.special import logit

from chestlab.audio import Audio
from chestlab.errors import AudioError
from chestlab.screener.head import Head
from chestlab.screener.scaling import convert
from chestlab.screener.screener import Screener

_SUREST = 1e-12  # keeps the log-odds of a threshold of 0 or 1 finite


class Scales:
    """Weighs clips as a screener does. A column is for one of ``names``, against its healthy class.

    Evidence is linear in the margins, so it pools over segments just as they do.
    """

    def __init__(self, screener: Screener) -> None:
        self.screener = screener
        self.names = [name for question in screener.task.questions for name in question.classes[1:]]
        self.offsets = np.concatenate([_offset(head) for head in screener.heads])

    def features(self, clip: Audio) -> np.ndarray:
        return convert(self.screener.extractor.features(clip), self.screener.kind)

    def of_features(self, features: Sequence[np.ndarray]) -> np.ndarray:
        """``(clips, names)``."""
        by_head = [
            head.calibration.slopes[0] * head.classifier.margins(features) for head in self.screener.heads
        ]
        return np.hstack(by_head) + self.offsets

    def of_clips(self, clips: Sequence[Audio]) -> np.ndarray:
        """A clip that the screener would refuse, as when an edit leaves only silence, is no evidence."""
        evidence, usable = np.zeros((len(clips), len(self.names))), {}
        for row, clip in enumerate(clips):
            try:
                usable[row] = self.features(clip)
            except AudioError:
                continue
        if usable:
            evidence[list(usable)] = self.of_features(list(usable.values()))
        return evidence

    def of_covariates(self, given: Mapping[str, object]) -> dict[str, float]:
        """What a case's covariates add to those of the average training case, if the screener takes any."""
        if not self.screener.covariates:
            return {}
        added = [_covariate_odds(head, given) - _covariate_odds(head, {}) for head in self.screener.heads]
        return dict(zip(self.names, np.concatenate(added).tolist(), strict=True))


def _offset(head: Head) -> np.ndarray:
    """The evidence of a margin of zero."""
    if (threshold := head.decision.threshold) is not None:
        boundary = logit(np.clip(threshold, _SUREST, 1 - _SUREST))
    else:
        weights = np.log(np.maximum(np.array(head.decision.weights), _SUREST))
        boundary = weights[0] - weights[1:]
    return np.asarray(np.array(head.calibration.intercepts) + _covariate_odds(head, {}) - boundary)


def _covariate_odds(head: Head, given: Mapping[str, object]) -> np.ndarray:
    if head.covariates is None:
        return np.zeros(1)
    return np.asarray(head.calibration.slopes[1] * head.covariates.margins(head.covariates.read(given)[0])[0])
