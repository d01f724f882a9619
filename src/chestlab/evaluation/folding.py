"""Fitting and testing each fold, and the table of out-of-fold predictions."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from chestlab.evaluation.cohort import Cohort
from chestlab.screener.fitting import Fit, case_margins, fit_screener
from chestlab.screener.folds import Split
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.segments import Segments


@dataclass(frozen=True)
class Fold:
    """What one split leaves behind. Only the split that trains on every case keeps its `Fit`."""

    decisions: pd.DataFrame
    curves: dict[str, list[float]]
    support: np.ndarray | None
    fit: Fit | None


def run_fold(pipeline: Pipeline, segments: Segments, trainable: int, split: Split) -> Fold:
    fit = fit_screener(pipeline, segments, split.train)
    screener, classifier = fit.screener, fit.screener.classifier
    found = case_margins(classifier, segments, split.test, pipeline.pooling)
    margins = np.array([found.get(case, np.nan) for case in split.test.tolist()])
    scores, unscored = screener.calibration(margins), np.isnan(margins)
    decisions = pd.DataFrame(
        {
            # A case with no segment ranks as the training prevalence, which says nothing about it.
            "score": np.where(unscored, segments.labels[split.train].mean(), scores),
            "predicted": np.where(unscored, np.nan, scores >= screener.threshold),
            "predicted_at_half": np.where(unscored, np.nan, margins > 0),
        },
        index=split.test,
    )
    selector: Any = classifier.selector
    support = selector.get_support() if hasattr(selector, "get_support") else None
    curves = getattr(classifier.model, "history_", {})
    return Fold(decisions, curves, support, fit if len(split.train) == trainable else None)


def prediction_table(cohort: Cohort, statuses: Sequence[str], folds: Sequence[Fold]) -> pd.DataFrame:
    """A row for each test of a case, indexed by the case's position in the cohort."""
    decisions = pd.concat([fold.decisions.assign(fold=number) for number, fold in enumerate(folds)])
    cases = decisions.index.to_numpy()
    known = {
        "case": [cohort.cases[case].name for case in cases],
        "subject": cohort.subjects[cases],
        "label": cohort.labels[cases],
        "status": np.array(statuses)[cases],
        "stratum": cohort.strata[cases],
    }
    order = [
        "case",
        "subject",
        "fold",
        "label",
        "score",
        "status",
        "predicted",
        "predicted_at_half",
        "stratum",
    ]
    return decisions.assign(**known)[order]
