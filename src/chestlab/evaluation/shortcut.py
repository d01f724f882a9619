"""The baseline that never hears the sound: confounders, duration, level and sample rate."""

from collections.abc import Sequence

import numpy as np
import pandas as pd
from sklearn.ensemble import RandomForestClassifier

from chestlab.evaluation.cohort import Case, Cohort
from chestlab.evaluation.metrics import metric_functions, with_intervals
from chestlab.evaluation.study import Study
from chestlab.files import digest
from chestlab.screener.cache import Entry
from chestlab.screener.folds import Split

VERSION = 1


def shortcut_baseline(study: Study, *, draws: int) -> tuple[np.ndarray, dict[str, float]]:
    """Out-of-fold scores of the test cases, split after split, and their metrics. Every run shares them."""
    cohort, splits = study.cohort, study.splits

    def compute() -> Entry:
        technical = np.array([_technical(case) for case in cohort.cases])
        table = np.column_stack([technical, _confounders(cohort)])
        forest = RandomForestClassifier(100, min_samples_leaf=5, random_state=0, n_jobs=1)
        scores = np.concatenate(
            [forest.fit(table[a], cohort.labels[a]).predict_proba(table[b])[:, 1] for a, b in splits]
        )
        cases = pd.DataFrame({"subject": cohort.subjects, "label": cohort.labels, "stratum": cohort.strata})
        tested = cases.iloc[np.concatenate([split.test for split in splits])].assign(score=scores)
        functions = {f"shortcut_{name}": metric_functions()[name] for name in ("auroc", "matched_auroc")}
        return Entry(with_intervals(tested, functions, draws=draws, seed=study.seed), [scores])

    key = digest("shortcut", VERSION, cohort.digest, folds_digest(splits), draws, study.seed)
    metrics, (scores,) = study.cache.derived.get_or_make(key, compute)
    return scores, metrics


def folds_digest(splits: Sequence[Split]) -> str:
    return digest([split.test.tolist() for split in splits])


def _technical(case: Case) -> np.ndarray:
    facts = [one.facts for one in case.recordings]
    return np.mean(
        [(case.event.duration if case.event else f.duration, f.peak, f.rms, f.rate) for f in facts], axis=0
    )


def _confounders(cohort: Cohort) -> np.ndarray:
    return pd.Series(cohort.strata).str.get_dummies(" / ").to_numpy(dtype=float)
