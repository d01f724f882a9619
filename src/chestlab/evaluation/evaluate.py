"""Evaluating one pipeline on a study, then refitting it on every case."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, replace
from functools import partial
from itertools import islice

import numpy as np
import pandas as pd

from chestlab.errors import require_choice, require_positive
from chestlab.evaluation import diagnostics
from chestlab.evaluation.cohort import Cohort
from chestlab.evaluation.folding import Fold, prediction_table, run_fold
from chestlab.evaluation.leaky import leaky_predictions
from chestlab.evaluation.metrics import Metric, measure, merit, metric_functions, with_intervals
from chestlab.evaluation.result import Result
from chestlab.evaluation.shortcut import shortcut_baseline
from chestlab.evaluation.study import Study
from chestlab.evaluation.subcohorts import with_shuffled_labels
from chestlab.parallel import cancelling, run_parallel
from chestlab.screener.fitting import Fit, fit_screener
from chestlab.screener.folds import Split
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.segments import Segments

EARLY_FOLDS = 2  # a search judges a trial on this many before it pays for the rest
BY_FOLD = ("auroc", "matched_auroc", "sensitivity", "specificity", "accuracy", "f1")

Refit = Callable[[Result], tuple[Result, Fit]]
"""Waits for the screener fitted on all the training data, and adds its threshold and curves to a result."""


@dataclass(frozen=True, kw_only=True)
class Scoring:
    """The ``metrics`` settings of conf/config.yaml."""

    select: str = "matched_auroc"
    bootstrap: int = 1000
    beta: float = 2.0
    permutations: int = 0

    def __post_init__(self) -> None:
        require_positive("metrics", bootstrap=self.bootstrap, beta=self.beta)
        require_choice("metrics.select", self.select, self.functions)

    @property
    def functions(self) -> dict[str, Metric]:
        return metric_functions(self.beta)


@contextmanager
def evaluating(
    study: Study, pipeline: Pipeline, scoring: Scoring, *, early: Callable[[float], None] | None = None
) -> Iterator[tuple[Result, Refit]]:
    """The out-of-fold result, without intervals, as soon as the folds end, and a way to wait for the refit.

    The refit has the most data and ends last, so the body can use the cores that it leaves idle.

    Parameters
    ----------
    early
        Called with the ranking metric of the first folds; it may raise to end a poor trial.
    """
    cohort, splits = study.cohort, study.splits
    segments, statuses = study.segments(pipeline)
    everyone = np.flatnonzero([not case.held_out for case in cohort.cases])
    if study.leaky:
        result = _summarise(study, scoring, leaky_predictions(cohort, pipeline, segments, len(splits)))
        (refitted,) = run_parallel(partial(fit_screener, pipeline, segments), [everyone])
        yield result, lambda result: (result, refitted)
        return

    run = partial(run_parallel, partial(run_fold, pipeline, segments, len(everyone)), title="Folds")
    folds: list[Fold] = []
    if early is not None and len(splits) > EARLY_FOLDS:
        folds += run(splits[:EARLY_FOLDS])
        early(measure(scoring.functions[scoring.select], prediction_table(cohort, statuses, folds)))
    # The refit runs beside the folds, unless the one split of a cross-corpus test is already that fit.
    whole = [] if len(splits[0].train) == len(everyone) else [Split(everyone, everyone[:0])]
    with cancelling(run(splits[len(folds) :] + whole)) as running:
        folds += islice(running, len(splits) - len(folds))
        result = _of_folds(study, pipeline, scoring, folds)
        yield result, lambda result: _with_refit(result, [*folds, *running][-1])


def add_intervals(result: Result, scoring: Scoring, seed: int) -> Result:
    bounded = with_intervals(result.predictions, scoring.functions, draws=scoring.bootstrap, seed=seed)
    return replace(result, metrics=bounded | result.metrics)


def permutation_p(metric: str, best: float, nulls: Sequence[Sequence[float]]) -> float:
    """How often the best of these runs does as well on shuffled labels, which allows for the choice."""
    best_by_chance = np.max(merit(metric, np.array(nulls)), axis=0)
    return float((1 + np.sum(best_by_chance >= merit(metric, best))) / (1 + len(best_by_chance)))


def _of_folds(study: Study, pipeline: Pipeline, scoring: Scoring, folds: Sequence[Fold]) -> Result:
    segments, statuses = study.segments(pipeline)
    predictions = prediction_table(study.cohort, statuses, folds)
    result = _summarise(study, scoring, predictions)
    null = _null_distribution(study, pipeline, scoring, segments, statuses)
    # The refit sets the threshold. It is named here to keep its place among the columns of ranking.csv.
    metrics = result.metrics | {"threshold": np.nan, "n_segments": len(segments.features)}
    if null:
        metrics["permutation_p"] = permutation_p(scoring.select, metrics[scoring.select], [null])
    return replace(
        result,
        metrics=metrics,
        subgroups=diagnostics.subgroups(study.cohort, predictions),
        worst_errors=diagnostics.worst_errors(predictions, segments),
        curves=diagnostics.curves(folds),
        chosen_features=diagnostics.chosen_features(pipeline.representation, folds),
        null=null,
    )


def _with_refit(result: Result, refit: Fold) -> tuple[Result, Fit]:
    assert refit.fit is not None
    metrics = result.metrics | {"threshold": refit.fit.screener.threshold}
    return replace(result, metrics=metrics, curves=refit.curves | result.curves), refit.fit


def _summarise(study: Study, scoring: Scoring, predictions: pd.DataFrame) -> Result:
    cohort, functions = study.cohort, scoring.functions
    shortcut_scores, baseline = shortcut_baseline(study, draws=scoring.bootstrap)
    if not study.leaky:
        predictions = predictions.assign(shortcut_score=shortcut_scores)

    def defined(names: Iterable[str], rows: pd.DataFrame) -> dict[str, float]:
        return {name: value for name in names if np.isfinite(value := measure(functions[name], rows))}

    by_fold = [defined(BY_FOLD, rows) for _, rows in predictions.groupby("fold")]
    metrics = defined(functions, predictions) | baseline | _counts(cohort, predictions)
    return Result(predictions.reset_index(drop=True), metrics, by_fold, list(cohort.confounders))


def _counts(cohort: Cohort, predictions: pd.DataFrame) -> dict[str, float]:
    cases = predictions[~predictions.index.duplicated()]
    return {
        "n_cases": len(cases),
        "n_subjects": int(cases.subject.nunique()),
        "n_positive": int(cases.label.sum()),
        "n_negative": int((1 - cases.label).sum()),
        "n_unscored": int((cases.status != "ok").sum()),
        "n_excluded": len(cohort.excluded),
    }


def _null_distribution(
    study: Study, pipeline: Pipeline, scoring: Scoring, segments: Segments, statuses: Sequence[str]
) -> list[float]:
    rng, values = np.random.default_rng(study.seed), []
    for _ in range(scoring.permutations):
        cohort = with_shuffled_labels(study.cohort, rng)
        work = partial(run_fold, pipeline, replace(segments, labels=cohort.labels), 0)
        folds = list(run_parallel(work, study.scheme.splits(cohort, study.seed), title="Shuffled labels"))
        values.append(measure(scoring.functions[scoring.select], prediction_table(cohort, statuses, folds)))
    return values
