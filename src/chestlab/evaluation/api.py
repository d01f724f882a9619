"""Evaluation from Python. The commands are a thin layer over the same code, and give the same numbers."""

import os
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import asdict, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from chestlab import workspace
from chestlab.components import build
from chestlab.datasets.base import Dataset
from chestlab.errors import InputError, require_whole
from chestlab.evaluation.evaluate import Config, evaluate_pipeline
from chestlab.evaluation.finished import adapt_screener, evaluate_screener, study_for
from chestlab.evaluation.given_scores import evaluate_scores
from chestlab.evaluation.result import Result
from chestlab.evaluation.schemes.by_subject import GroupedKFold, lenient
from chestlab.evaluation.study import Study
from chestlab.groups import PIPELINE_GROUPS
from chestlab.parallel import on_cores, one_thread
from chestlab.screener.cache import Cache
from chestlab.screener.folds import Split
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.screener import Screener
from chestlab.tasks.decision import Aim, ByClass

Folder = str | os.PathLike[str] | None


def evaluate(
    pipeline: Pipeline | Screener | pd.DataFrame,
    dataset: Dataset,
    evaluation: object = None,
    *,
    seed: int | None = None,
    jobs: int = -1,
    cache: Folder = None,
    metrics: Mapping[str, Any] | None = None,
    name: str | None = None,
    overlap: str | None = None,
    threshold: float | None = None,
) -> Result:
    """Measure a pipeline, a fitted screener or someone else's scores, beside the shortcut baseline.

    Parameters
    ----------
    pipeline
        A `Pipeline` is trained in each fold. A fitted screener is only tested. A DataFrame holds scores: the
        columns ``case`` or ``path``, and ``score``.
    evaluation
        A scheme of `chestlab.evaluation`, by default ``GroupedKFold()``; or a scikit-learn splitter.
    seed
        Of the splits, the models and the bootstrap; by default the pipeline's own, which is 0.
    jobs
        Processes; -1 uses every core where the work is long enough to repay it.
    cache
        A folder that keeps features between calls. With None, nothing is left on disk.
    metrics
        Such as ``select``, ``bootstrap``, ``permutations`` and ``learning_curve``, as in conf/config.yaml.
    overlap
        For a fitted screener, what a subject id that it was trained on means: ``refuse``, ``drop``, ``allow``
        or ``distinct``. With None, the verdict warns of any.
    threshold
        For scores, the one from which a case is positive.

    Examples
    --------
    >>> import chestlab
    >>> from chestlab import datasets, representations
    >>> from sklearn.linear_model import LogisticRegression
    >>> pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=LogisticRegression())
    >>> dataset = datasets.SimulatedHeart(subjects=20, recordings_per_subject=1, effect=3)
    >>> result = chestlab.evaluate(pipeline, dataset)
    >>> len(result.predictions), result.metrics["auroc"] > 0.9
    (20, True)
    """
    for setting, value, kind in (("overlap", overlap, Screener), ("threshold", threshold, pd.DataFrame)):
        if value is not None and not isinstance(pipeline, kind):
            raise InputError(
                f"{setting}= is for a {kind.__name__}. A pipeline or a scheme takes its own settings."
            )
    scheme = GroupedKFold() if evaluation is None else evaluation
    seed = (pipeline.seed if isinstance(pipeline, Pipeline) else 0) if seed is None else seed
    config = _config(dataset, scheme, seed, metrics)
    with _working(jobs, cache) as store:
        if isinstance(pipeline, Screener):
            study = study_for(pipeline, dataset, scheme, store, seed=seed, overlap=overlap)
            return evaluate_screener(study, pipeline, name or pipeline.card.pipeline or "model", config)
        if isinstance(pipeline, pd.DataFrame):
            study = Study.prepare(dataset, lenient(scheme), store, seed=seed)
            return evaluate_scores(study, pipeline, name or "scores", config, threshold=threshold)
        if not isinstance(pipeline, Pipeline):
            raise InputError(
                f"Cannot evaluate a {type(pipeline).__name__}. Give a chestlab.Pipeline(representation=..., "
                "model=...), a fitted screener, or a DataFrame of scores."
            )
        pipeline, study = replace(pipeline, seed=seed), Study.prepare(dataset, scheme, store, seed=seed)
        config |= _described(pipeline)
        name = name or "+".join(config[g]["name"] for g in PIPELINE_GROUPS if vars(pipeline)[g] is not None)
        result = evaluate_pipeline(study, pipeline, name, config)
    if study.design.sealed:
        result = replace(result, validate=partial(_validate, pipeline, dataset, scheme, result, jobs, cache))
    return result


def adapt(
    screener: Screener,
    dataset: Dataset,
    evaluation: object = None,
    *,
    sensitivity: float | None = None,
    decision_metric: str | None = None,
    costs: ByClass = None,
    prevalence: ByClass = None,
    seed: int = 0,
    jobs: int = -1,
    cache: Folder = None,
    metrics: Mapping[str, Any] | None = None,
    overlap: str | None = None,
) -> Result:
    """Fit only a screener's calibration and decision rule again, on a new site's cases.

    The arguments are those of `evaluate` and `Pipeline`. The result's ``screener`` is the adapted one, its
    metrics are cross-validated, and those named ``before_...`` are the screener's as it was.

    Examples
    --------
    >>> import chestlab
    >>> local = chestlab.datasets.SimulatedHeart(subjects=20, recordings_per_subject=1, effect=3)
    >>> adapted = chestlab.adapt(chestlab.load_model("chestlab:murmur"), local)
    >>> adapted.metrics["before_auroc"] > 0.9, adapted.screener.task.names
    (True, ('absent', 'present'))
    """
    scheme = GroupedKFold() if evaluation is None else evaluation
    aim = Aim(sensitivity=sensitivity, metric=decision_metric, costs=costs, prevalence=prevalence)
    config = _config(dataset, scheme, seed, metrics) | {"threshold": asdict(aim)}
    with _working(jobs, cache) as store:
        study = study_for(screener, dataset, scheme, store, seed=seed, overlap=overlap)
        return adapt_screener(study, screener, aim, screener.card.pipeline or "model", config)


class Arrays(NamedTuple):
    """A row for each segment. ``X`` is unscaled, and a list unless the model takes vectors."""

    X: np.ndarray | list[np.ndarray]
    y: np.ndarray
    groups: np.ndarray  # subjects
    cases: np.ndarray
    splits: list[Split]


def as_arrays(
    pipeline: Pipeline,
    dataset: Dataset,
    evaluation: object = None,
    *,
    seed: int | None = None,
    jobs: int = -1,
    cache: Folder = None,
) -> Arrays:
    """The features that `evaluate` would give the model, and its splits as rows, for your own loop.

    Examples
    --------
    >>> import chestlab
    >>> from chestlab import datasets, representations
    >>> from sklearn.linear_model import LogisticRegression
    >>> from sklearn.model_selection import cross_val_score
    >>> pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=LogisticRegression())
    >>> dataset = datasets.SimulatedHeart(subjects=20, recordings_per_subject=1)
    >>> X, y, groups, cases, splits = chestlab.as_arrays(pipeline, dataset)
    >>> cross_val_score(LogisticRegression(), X, y, cv=splits).shape
    (5,)
    """
    with _working(jobs, cache) as store:
        scheme, seed = evaluation or GroupedKFold(), pipeline.seed if seed is None else seed
        study = Study.prepare(dataset, scheme, store, seed=seed)
        segments = study.segments(pipeline.extractor, pipeline.kind)
    cohort, features = study.cohort, [np.asarray(clip) for clip in segments.features]
    return Arrays(
        np.array(features) if pipeline.kind == "vector" else features,
        cohort.labels[segments.cases],
        cohort.subjects[segments.cases],
        np.array([case.name for case in cohort.cases])[segments.cases],
        [Split(segments.rows(train), segments.rows(test)) for train, test in study.design.splits],
    )


def _validate(
    pipeline: Pipeline, dataset: Dataset, scheme: object, result: Result, jobs: int, cache: Folder
) -> Result:
    with _working(jobs, cache) as store:
        study = Study.prepare(dataset, scheme, store, seed=pipeline.seed).validation
        return evaluate_pipeline(study, pipeline, result.name, result.config)


@contextmanager
def _working(jobs: int, cache: Folder) -> Iterator[Cache]:
    with ExitStack() as stack:
        folder = stack.enter_context(tempfile.TemporaryDirectory()) if cache is None else cache
        stack.enter_context(workspace.scratch_in(Path(folder).expanduser().absolute()))
        stack.enter_context(one_thread())
        stack.enter_context(on_cores(jobs))
        yield Cache.of_workspace()


def _config(dataset: Dataset, scheme: object, seed: int, metrics: Mapping[str, Any] | None) -> Config:
    if not isinstance(dataset, Dataset):
        raise InputError(
            f"The dataset is a {type(dataset).__name__}. Give one such as datasets.Table(frame)."
        )
    require_whole("evaluate", 0, seed=seed)
    scoring = build({"_target_": "chestlab.evaluation.measuring.Scoring", **(metrics or {})}, key="metrics")
    return {
        "dataset": {"name": dataset.name},
        "evaluation": _option(scheme),
        "seed": int(seed),
        "metrics": asdict(scoring),
    }


def _described(pipeline: Pipeline) -> Config:
    return {
        **{group: _option(vars(pipeline)[group]) for group in PIPELINE_GROUPS},
        "pooling": pipeline.pooling,
        "clip": {"max_seconds": pipeline.max_clip_seconds},
        "calibration": {"folds": pipeline.calibration_folds},
        "threshold": asdict(pipeline.aim),
    }


def _option(component: object) -> Config:
    return (
        {"name": "none"}
        if component is None
        else {"name": type(component).__name__, "settings": repr(component)}
    )
