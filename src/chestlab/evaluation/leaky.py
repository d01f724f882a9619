"""The unsound evaluation, kept to show how much it inflates."""

from collections.abc import Sequence
from functools import partial

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedKFold, train_test_split

from chestlab.balancers.base import SYNTHETIC
from chestlab.errors import InputError
from chestlab.evaluation.cohort import Cohort
from chestlab.parallel import run_parallel
from chestlab.screener.calibration import Calibration
from chestlab.screener.classifier import margins_of, select
from chestlab.screener.fitting import TrainingSet, candidates_of
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.segments import Segments

WARNING = (
    "evaluation=leaky balances before it splits, and tests on segments of subjects that it trained on. "
    "Its figures are inflated and are never registered."
)


def leaky_predictions(cohort: Cohort, pipeline: Pipeline, segments: Segments, folds: int) -> pd.DataFrame:
    """A row for each segment of the balanced set, copies and synthetic ones included."""
    training = TrainingSet(pipeline, segments, np.arange(len(cohort.cases)))
    labels, origins = training.examples.labels, training.examples.origins
    if (rarer := np.bincount(labels).min()) < folds:
        raise InputError(f"The rarer class has {rarer} segments, fewer than evaluation.folds. Lower that.")
    splits = list(StratifiedKFold(folds, shuffle=True, random_state=pipeline.seed).split(labels, labels))
    margins, fold = np.empty(len(labels)), np.empty(len(labels), int)
    for number, found in enumerate(run_parallel(partial(_test, training), splits, title="Folds")):
        margins[splits[number][1]], fold[splits[number][1]] = found, number

    cases = [None if origin == SYNTHETIC else cohort.cases[segments.cases[origin]] for origin in origins]
    no_stratum = "synthetic" if cohort.confounders else ""
    return pd.DataFrame(
        {
            "case": [f"{case.name if case else 'synthetic'}#{row}" for row, case in enumerate(cases)],
            "subject": [case.subject if case else f"synthetic#{row}" for row, case in enumerate(cases)],
            "fold": fold,
            "label": labels,
            "score": Calibration.fit(margins, labels)(margins),
            "status": "ok",
            "predicted": (margins > 0).astype(float),
            "predicted_at_half": (margins > 0).astype(float),
            "stratum": [case.stratum if case else no_stratum for case in cases],
        }
    )


def _test(training: TrainingSet, split: Sequence[np.ndarray]) -> np.ndarray:
    (train, test), examples, pipeline = split, training.examples, training.pipeline
    validation = None
    if pipeline.model_accepts("validation"):
        train, held = train_test_split(
            train, test_size=0.2, stratify=examples.labels[train], random_state=pipeline.seed
        )
        validation = examples.take(held)
    candidates = candidates_of(pipeline.model)
    classifier = training.fit(candidates[len(candidates) // 2], examples.take(train), validation)
    return margins_of(classifier.model, select(classifier.selector, examples.take(test).features))
