"""The baseline that never hears the sound: confounders, duration, level and sample rate."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier

from chestlab.evaluation.cohort import Case, Cohort
from chestlab.files import digest
from chestlab.screener.cache import Entry, Shelf
from chestlab.screener.folds import Split

VERSION = 1


def shortcut_scores(cohort: Cohort, splits: Sequence[Split], shelf: Shelf) -> np.ndarray:
    """Out-of-fold scores of the test cases, split after split."""

    def compute() -> Entry:
        technical = np.array([_technical(case) for case in cohort.cases])
        table = np.column_stack([technical, _confounders(cohort)])
        forest = RandomForestClassifier(100, min_samples_leaf=5, random_state=0, n_jobs=1)
        scores = [forest.fit(table[a], cohort.labels[a]).predict_proba(table[b])[:, 1] for a, b in splits]
        return Entry(None, [np.concatenate(scores)])

    return shelf.get_or_make(
        digest("shortcut", VERSION, cohort.digest, folds_digest(splits)), compute
    ).arrays[0]


def folds_digest(splits: Sequence[Split]) -> str:
    return digest([split.test.tolist() for split in splits])


def _technical(case: Case) -> np.ndarray:
    facts = [one.facts for one in case.recordings]
    return np.mean(
        [(case.event.duration if case.event else f.duration, f.peak, f.rms, f.rate) for f in facts], axis=0
    )


def _confounders(cohort: Cohort) -> np.ndarray:
    return pd.Series(cohort.strata).str.get_dummies(" / ").to_numpy(dtype=float)
