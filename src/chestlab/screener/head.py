"""The part of a screener that answers one question."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from scipy.special import softmax

from chestlab.screener.classifier import Classifier
from chestlab.tasks import Answers, Question
from chestlab.tasks.calibration import Calibration, with_first_class
from chestlab.tasks.decision import Aim, Decision

if TYPE_CHECKING:
    import pandas as pd

    from chestlab.screener.covariates import CovariateModel


@dataclass(frozen=True)
class Head:
    """With ``covariates``, ``calibration`` joins their margins to the sound's."""

    classifier: Classifier
    calibration: Calibration
    decision: Decision
    covariates: CovariateModel | None = None
    audio_calibration: Calibration | None = None  # of the sound alone, to show what the covariates add

    @classmethod
    def calibrated(
        cls,
        classifier: Classifier,
        covariates: CovariateModel | None,
        sources: Sequence[np.ndarray],
        labels: np.ndarray,
        *,
        question: Question,
        aim: Aim,
        scored_share: float,
    ) -> Head:
        """``sources`` are the two models' margins on cases that they were not fitted on."""
        calibration = Calibration.fit(sources, labels)
        decision = aim.fit(question, calibration(sources), labels, scored_share=scored_share)
        alone = Calibration.fit(sources[:1], labels) if covariates else None
        return cls(classifier, calibration, decision, covariates, alone)

    def sources(self, margins: np.ndarray, table: pd.DataFrame | None) -> list[np.ndarray]:
        """The sound's margins, and then the covariates' if there are any."""
        return [margins, self.covariates.margins(table)] if self.covariates else [margins]

    def answers(self, margins: np.ndarray, table: pd.DataFrame | None = None) -> Answers:
        probabilities = self.calibration(self.sources(margins, table))
        return Answers(probabilities, self.decision(probabilities))

    def partial_probabilities(self, margins: np.ndarray, table: pd.DataFrame) -> dict[str, np.ndarray]:
        """From the sound alone and from the covariates alone, by the prefix of their columns."""
        if self.covariates is None or self.audio_calibration is None:
            return {}
        alone = softmax(with_first_class(self.covariates.margins(table)), axis=1)
        return {"audio_": self.audio_calibration([margins]), "covariates_": alone}
