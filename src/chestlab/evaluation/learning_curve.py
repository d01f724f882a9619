"""What more subjects would bring: a better model, and a narrower interval."""

import math
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from chestlab.evaluation.cross_validation import learner_of, prediction_table, run_split
from chestlab.evaluation.measuring import OF_RANKING, Scoring, bootstrap_of
from chestlab.evaluation.study import Study
from chestlab.metrics.bootstrap import Estimate, flat
from chestlab.parallel import run_parallel
from chestlab.screener.folds import Split, subject_folds
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.segments import Segments

STEPS = 5


def learning_curve(
    study: Study, pipeline: Pipeline, segments: Segments, scoring: Scoring, whole: pd.DataFrame | None = None
) -> list[dict[str, Any]]:
    """The AUROCs after training on each fifth more of every training fold's ``subjects``.

    The test cases stay the same. ``whole`` has the predictions from the whole folds, if they are at hand.
    A size at which the pipeline cannot be fitted has a ``problem`` in place of figures.
    """
    design, task, points = study.design, study.cohort.task, []
    run, count = partial(run_split, learner_of(pipeline), segments), len(design.splits)
    for step in range(1, STEPS + 1):
        splits = [Split(training_subset(study, split.train, step), split.test) for split in design.splits]
        subjects = np.mean([len(set(study.cohort.subjects[split.train])) for split in splits])
        point: dict[str, Any] = {"subjects": round(subjects)}
        work = [(split, k * design.repeats // count, False) for k, split in enumerate(splits)]
        if step == STEPS and whole is not None:
            rows = whole
        else:
            try:
                folds = list(run_parallel(run, work, title="Learning curve", slow=pipeline.kind != "vector"))
            except ValueError as error:  # how we and scikit-learn both refuse too few examples
                points.append(point | {"problem": str(error)})
                continue
            rows = prediction_table(replace(design, splits=splits), [fold.predictions for fold in folds])
        bootstrap = bootstrap_of(
            task, rows, draws=scoring.bootstrap, seed=study.seed, cross_validated=design.cross_validates
        )
        statistics = task.statistics(rows)
        points.append(point | flat(bootstrap.estimates({name: statistics[name] for name in OF_RANKING})))
    return points


def training_subset(study: Study, train: np.ndarray, step: int) -> np.ndarray:
    """So many fifths of the subjects, with the classes in proportion. Each subset holds the one before."""
    cohort = study.cohort
    parts = subject_folds(
        cohort.labels[train],
        cohort.subjects[train],
        folds=STEPS,
        seed=study.seed,
        strata=cohort.strata[train],
    )
    return train[np.sort(np.concatenate([part.test for part in parts[:step]]))]


def subjects_needed(estimate: Estimate, subjects: float, width: float) -> int:
    """To test on, for an interval so wide. Widths shrink with the square root of the number."""
    return math.ceil(subjects * ((estimate.high - estimate.low) / width) ** 2)
