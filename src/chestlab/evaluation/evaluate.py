"""One evaluation, top to bottom: gather the segments, test each split, measure, and describe the model."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from chestlab.evaluation import diagnostics
from chestlab.evaluation.cards import card_of, how_fitted
from chestlab.evaluation.cases import SUBSAMPLED, recordings_of
from chestlab.evaluation.cross_validation import (
    OutOfFold,
    cross_validate,
    curves_of,
    in_order,
    learner_of,
    prediction_table,
    run_split,
)
from chestlab.evaluation.feature_map import feature_map
from chestlab.evaluation.head_start import head_starts, with_head_starts
from chestlab.evaluation.learning_curve import learning_curve
from chestlab.evaluation.measuring import (
    HEADLINE,
    OF_RANKING,
    Scoring,
    bootstrap_of,
    calibration_metrics,
    counts,
    counts_by_class,
    covariate_metrics,
    prefixed,
    ranking_of,
    values_by,
)
from chestlab.evaluation.participants import participants_of, subgroups_of
from chestlab.evaluation.pretrained import pretraining_notes
from chestlab.evaluation.result import Result, StudyRecord
from chestlab.evaluation.robustness import fragility_notes, robustness_metrics, with_probes
from chestlab.evaluation.study import Study
from chestlab.evaluation.subcohorts import with_shuffled_labels
from chestlab.evaluation.verdict import permutation_p
from chestlab.evaluation.weight_origins import weight_origins
from chestlab.metrics.bootstrap import ENDS, flat
from chestlab.models.base import Streaming
from chestlab.parallel import run_parallel
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.segments import Segments

Config = dict[str, Any]


def evaluate_pipeline(
    study: Study,
    pipeline: Pipeline,
    name: str,
    config: Config,
    *,
    early: Callable[[float], None] | None = None,
) -> Result:
    """
    Parameters
    ----------
    config
        The settings, which the result records; ``metrics`` says how it is measured.
    early
        Called with the ranking metric of the first folds; it may raise to end a poor trial.
    """
    design, task, scoring = study.design, study.cohort.task, Scoring(**config["metrics"])
    for question in task.questions:
        pipeline.aim.costs_of(question)  # which refuses costs that do not fit, before any work
    starts = head_starts(pipeline)
    segments = segments_for(study, pipeline)
    figures = diagnostics.sound_figures(config.get("plots"), design, segments, pipeline.extractor)
    judge_early = early and (lambda rows: early(scoring.ranking(task, rows).value))
    heard = (
        with_probes(segments, design, pipeline.extractor, pipeline.kind) if scoring.robustness else segments
    )
    tested = (design.procedure or cross_validate)(design, pipeline, heard, judge_early)
    null = _null_distribution(study, pipeline, scoring, segments) if tested.by_case else []
    result = describe(
        study, tested, segments, name, config, cross_validated=design.cross_validates, null=null
    )
    result, seen = with_head_starts(result, design, starts)

    screener = tested.fit.screener
    card = card_of(result, design, how_fitted(pipeline, design, segments))
    return replace(
        result,
        curves=curves_of(screener) | diagnostics.curves(tested.folds),
        chosen_features=diagnostics.chosen_features(pipeline.representation, tested.folds),
        screener=replace(screener, card=card, seen=seen),
        exhibits=tested.fit.exhibits | figures,
        fitted=True,
        learning_curve=_learning_curve(study, pipeline, scoring, tested) if scoring.learning_curve else [],
    )


def segments_for(study: Study, pipeline: Pipeline) -> Segments:
    streams = isinstance(pipeline.model, Streaming) and pipeline.model.streams
    return study.segments(pipeline.extractor, pipeline.kind, deferred=streams and pipeline.kind == "image")


def describe(
    study: Study,
    tested: OutOfFold,
    segments: Segments,
    name: str,
    config: Config,
    *,
    cross_validated: bool,
    null: Sequence[float] = (),
) -> Result:
    """`measure`, with what a screener and its segments add."""
    screener, task = tested.fit.screener, study.cohort.task
    own = {task.metric_name("threshold", name): value for name, value in screener.thresholds.items()}
    result = measure(
        study,
        tested.predictions,
        name,
        config,
        cross_validated=cross_validated,
        by_case=tested.by_case,
        own=own | {"n_segments": len(segments.features)} | robustness_metrics(study.design, tested),
    )
    if null:
        select = result.scoring.select
        result.metrics["permutation_p"] = permutation_p(select, result.metrics[select], [null])
    recordings = [
        heard.recording for heard in recordings_of([study.cohort.cases[c] for c in study.design.tested])
    ]
    return replace(
        result,
        notes=[
            *result.notes,
            *fragility_notes(result.metrics),
            *pretraining_notes(screener.extractor.segmenter, recordings, study.cohort.cache),
        ],
        worst_errors=diagnostics.worst_errors(tested.predictions, segments) if tested.by_case else [],
        null=list(null),
        importance=list(tested.importance),
        feature_map=feature_map(study.design, segments),
        weight_origins=weight_origins(
            [study.cohort.dataset, screener.extractor, screener.heads[0].classifier.model]
        ),
    )


def measure(
    study: Study,
    rows: pd.DataFrame,
    name: str,
    config: Config,
    *,
    cross_validated: bool,
    by_case: bool = True,
    own: dict[str, float] | None = None,
) -> Result:
    """Anyone's predictions beside the shortcut baseline's, with intervals. ``own`` are further metrics."""
    cohort, design, task = study.cohort, study.design, study.cohort.task
    scoring = Scoring(**config["metrics"])
    scoring.ranking(task, rows)  # which refuses a metric that this study lacks
    if by_case:
        scores = study.shortcut.filter(regex="^shortcut_")
        rows = in_order(rows.assign(**{column: scores[column].to_numpy() for column in scores}))
    resampling = partial(bootstrap_of, task, draws=scoring.bootstrap, seed=study.seed)
    bootstrap = resampling(rows, cross_validated=cross_validated)
    baseline = resampling(study.shortcut, cross_validated=design.cross_validates, source="shortcut_")
    estimates = bootstrap.estimates(scoring.statistics(task, rows))
    estimates |= baseline.estimates(prefixed("shortcut_", ranking_of(task, study.shortcut, "shortcut_")))

    cases, by_repeat = rows[~rows.index.duplicated()], values_by("repeat", task, rows)
    found = flat(estimates)
    # Scripts may read the first columns of ranking.csv by position.
    leading = [metric + end for metric in (*HEADLINE, *(f"shortcut_{m}" for m in OF_RANKING)) for end in ENDS]
    metrics = {key: found[key] for key in leading if key in found} | counts(cases)
    unusable = sum(exclusion.reason != SUBSAMPLED for exclusion in cohort.excluded)
    metrics |= {"n_excluded": unusable, **(own or {})} | found | counts_by_class(task, cases)
    metrics |= covariate_metrics(task, rows, bootstrap)
    metrics |= {f"{key}_seed_sd": float(sd) for key, sd in pd.DataFrame(by_repeat).std().dropna().items()}
    metrics |= calibration_metrics(task, rows, bootstrap)
    record = StudyRecord(
        dataset=cohort.dataset.name,
        simulated=cohort.dataset.simulated,
        unit=cohort.dataset.unit,
        confounders=list(cohort.confounders),
        covariates=list(cohort.covariates),
        digest=cohort.digest,
        folds_digest=design.digest,
        test_digest=None if cross_validated else design.test_digest,
        cross_validated=cross_validated,
        excluded=cohort.excluded,
    )
    return Result(
        name,
        task,
        record,
        config | {"seed": study.seed, "metrics": asdict(scoring)},
        rows.reset_index(drop=True),
        metrics,
        study.notes,
        by_fold=values_by("fold", task, rows),
        by_repeat=by_repeat,
        subgroups=subgroups_of(cohort, rows) if by_case else {},
        participants=participants_of(design),
    )


def _learning_curve(
    study: Study, pipeline: Pipeline, scoring: Scoring, tested: OutOfFold
) -> list[dict[str, Any]]:
    """A sealed test part is scored once, so its curve is from inside the training part."""
    whole = tested.predictions if tested.by_case and not study.design.sealed else None
    study = study.validation if study.design.sealed else study
    return learning_curve(study, pipeline, segments_for(study, pipeline), scoring, whole)


def _null_distribution(study: Study, pipeline: Pipeline, scoring: Scoring, segments: Segments) -> list[float]:
    rng, values = np.random.default_rng(study.seed), []
    for _ in range(scoring.permutations):
        cohort = with_shuffled_labels(study.cohort, rng)
        design = replace(
            study.design, cohort=cohort, splits=study.scheme.splits(cohort, study.seed), repeats=1
        )
        run = partial(run_split, learner_of(pipeline), replace(segments, targets=cohort.targets))
        folds = run_parallel(run, [(split, 0, False) for split in design.splits], title="Shuffled labels")
        values.append(
            scoring.ranking(cohort.task, prediction_table(design, [f.predictions for f in folds])).value
        )
    return values
