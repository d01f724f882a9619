"""The baseline that knows everything about a case but its sound."""

import warnings
from collections.abc import Sequence

import numpy as np
import pandas as pd
from scipy.stats import rankdata
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_selection import f_classif
from sklearn.linear_model import LogisticRegression

from chestlab.evaluation.cases import Case
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.columns import column_named
from chestlab.evaluation.cross_validation import prediction_table
from chestlab.evaluation.design import Design
from chestlab.evaluation.strata import is_continuous
from chestlab.files import digest
from chestlab.metrics.bootstrap import ERROR_RATE
from chestlab.screener.cache import Entry
from chestlab.screener.covariates import as_numbers, plain_values
from chestlab.screener.folds import Split
from chestlab.tasks import UNKNOWN

VERSION = 3
TREES = 100
KNOWS = "duration, level, sample rate, bandwidth and number of recordings"


def shortcut_predictions(design: Design) -> pd.DataFrame:
    """A row for each test of a case, as a run has, with ``shortcut_score``. Every run shares them."""
    cohort, table = design.cohort, known_of(design.cohort)

    def compute() -> Entry:
        questions = zip(cohort.targets.T, cohort.task.questions, strict=True)
        return Entry(None, [shortcut_scores(table, y, len(q.classes), design.splits) for y, q in questions])

    key = digest("shortcut", VERSION, cohort.digest, design.digest, table.tolist())
    columns = cohort.task.score_columns(cohort.cache.derived.get_or_make(key, compute).arrays)
    rows = prediction_table(design, [pd.DataFrame(index=split.test) for split in design.splits])
    return rows.assign(**{f"shortcut_{name}": column for name, column in columns.items()})


def shortcut_scores(
    table: np.ndarray, labels: np.ndarray, classes: int, splits: Sequence[Split]
) -> np.ndarray:
    """Out-of-fold probabilities, split after split."""
    ranks = (rankdata(table, axis=0) / len(table) - 0.5) * 12**0.5  # no label goes into these
    by_split = []
    for train, test in splits:
        train, scores = train[labels[train] != UNKNOWN], np.full((len(test), classes), 1 / classes)
        if len(present := np.unique(labels[train])) > 1:
            scores = np.zeros_like(scores)
            scores[:, present] = _forest_or_trend(ranks[train], labels[train], ranks[test])
        by_split.append(scores)
    return np.concatenate(by_split)


def _forest_or_trend(train: np.ndarray, labels: np.ndarray, test: np.ndarray) -> np.ndarray:
    """A forest finds thresholds and interactions, but follows a plain trend roughly.

    A model that had only learned the duration would beat it by being smoother. So a logistic regression on
    the values that plainly predict the label takes its place wherever that has the better Brier score.
    """
    with warnings.catch_warnings(action="ignore"):  # of constant columns, and of rows that no tree left out
        telling = f_classif(train, labels)[1] < ERROR_RATE / train.shape[1]
        forest = RandomForestClassifier(
            TREES, min_samples_leaf=5, oob_score=bool(telling.any()), random_state=0, n_jobs=1
        )
        forest.fit(train, labels)
    if telling.any():
        trend, truth = (
            LogisticRegression(max_iter=1000).fit(train[:, telling], labels),
            labels[:, None] == forest.classes_,
        )
        if np.mean((trend.predict_proba(train[:, telling]) - truth) ** 2) < np.mean(
            (forest.oob_decision_function_ - truth) ** 2
        ):
            return np.asarray(trend.predict_proba(test[:, telling]))
    return np.asarray(forest.predict_proba(test))


def known_of(cohort: Cohort) -> np.ndarray:
    """``(cases, values)``: the technical properties, and each confounder and covariate in full."""
    columns = [column_named(cohort.values, name, "dataset.confounders") for name in cohort.confounders]
    columns += [column for _, column in cohort.covariates.items()]
    return np.column_stack([[_technical(case) for case in cohort.cases], *map(_as_values, columns)])


def _technical(case: Case) -> list[float]:
    files = [heard.properties for heard in case.recordings]
    durations = [case.event.duration] if case.event else [file.duration for file in files]
    means = np.mean([(file.peak, file.rms, file.rate, file.bandwidth) for file in files], axis=0)
    return [float(np.mean(durations)), *means, len(files), sum(durations)]


def _as_values(column: pd.Series) -> np.ndarray:
    """A number as it is, and an indicator for each value that is not a continuous number."""
    numbers = as_numbers(plain_values(column))
    levels = pd.get_dummies(column.where(numbers.isna()) if is_continuous(column) else column)
    return np.column_stack([numbers.fillna(numbers.median() if numbers.count() else 0), levels]).astype(float)
