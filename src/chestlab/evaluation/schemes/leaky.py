"""The unsound evaluation, kept to show how much it inflates."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
import pandas as pd
from sklearn.model_selection import StratifiedKFold, train_test_split

from chestlab.balancers.base import SYNTHETIC
from chestlab.errors import IncompatibleError, InputError
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.cross_validation import OutOfFold, in_order
from chestlab.evaluation.design import LEAK, Design
from chestlab.evaluation.schemes.by_subject import GroupedKFold
from chestlab.notes import Note
from chestlab.parallel import run_parallel
from chestlab.screener.classifier import margins_of, select
from chestlab.screener.estimators import candidates_of
from chestlab.screener.fitting import fit_screener
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.segments import Segments
from chestlab.screener.training_set import TrainingSet
from chestlab.tasks.calibration import Calibration, with_first_class

WARNING = Note(
    LEAK,
    "evaluation=leaky balances before it splits, and tests on segments of subjects that it trained on. "
    "Its figures are inflated and are never registered.",
)


@dataclass(frozen=True, kw_only=True)
class Leaky(GroupedKFold):
    """Balance first, then split segments at random, as many papers do. Its figures are inflated.

    The splits by subject serve only its shortcut baseline.
    """

    folds: int = 10

    def design(self, cohort: Cohort, seed: int) -> Design:
        if len(cohort.task.questions) > 1 or cohort.dataset.covariates or self.repeats > 1:
            raise IncompatibleError(
                "evaluation=leaky tests one balanced set of segments once, so it has no place for several "
                "findings, for covariates or for repeats"
            )
        return self._design(cohort, seed, notes=[WARNING], procedure=_test_segments)


def _test_segments(design: Design, pipeline: Pipeline, segments: Segments, early: object = None) -> OutOfFold:
    """A row for each segment of the balanced set, copies and synthetic ones included."""
    cohort, folds = design.cohort, len(design.splits)
    training = TrainingSet(pipeline, segments, design.train)
    labels, origins = training.examples.labels, training.examples.origins
    if (rarest := np.bincount(labels).min()) < folds:
        raise InputError(f"The rarest class has {rarest} segments, fewer than evaluation.folds. Lower that.")
    splits = list(StratifiedKFold(folds, shuffle=True, random_state=pipeline.seed).split(labels, labels))
    margins, fold = np.empty((len(labels), labels.max())), np.empty(len(labels), int)
    for number, found in enumerate(run_parallel(partial(_test, training), splits, title="Folds")):
        margins[splits[number][1]], fold[splits[number][1]] = found, number

    owners = [None if origin == SYNTHETIC else segments.cases[origin] for origin in origins]
    cases = [None if owner is None else cohort.cases[owner] for owner in owners]
    no_stratum = "synthetic" if cohort.confounders else ""
    decisions = with_first_class(margins).argmax(axis=1).astype(float)
    columns = {
        "case": [f"{case.name if case else 'synthetic'}#{row}" for row, case in enumerate(cases)],
        "subject": [case.subject if case else f"synthetic#{row}" for row, case in enumerate(cases)],
        "fold": fold,
        "status": "ok",
        "predicted_at_half": decisions,
        "stratum": [no_stratum if owner is None else design.strata[owner] for owner in owners],
        **cohort.task.label_columns(labels[:, np.newaxis]),
        **cohort.task.score_columns([Calibration.fit([margins], labels)([margins])]),
        **cohort.task.decision_columns([decisions]),
    }
    (fit,) = run_parallel(partial(fit_screener, pipeline, segments), [design.train])
    return OutOfFold(in_order(pd.DataFrame(columns)), fit, by_case=False)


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
