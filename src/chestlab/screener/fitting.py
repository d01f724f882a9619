"""Fitting a screener on some cases. Everything that learns is fitted here, from those cases alone."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
from sklearn.metrics import roc_auc_score

from chestlab.errors import InputError
from chestlab.screener.covariates import CovariateModel
from chestlab.screener.estimators import candidates_of, lighter
from chestlab.screener.folds import Split, calibration_splits, subjects_by_class
from chestlab.screener.head import Head
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.screener import Screener
from chestlab.screener.segments import Segments
from chestlab.screener.training_set import TrainingSet
from chestlab.tasks import UNKNOWN
from chestlab.tasks.calibration import with_first_class
from chestlab.tasks.decision import Aim

HOLDOUT_FOLDS = 5  # a single inner split holds out a fifth


@dataclass(frozen=True)
class Fit:
    screener: Screener
    exhibits: dict[str, Any] = field(default_factory=dict)


def fit_screener(pipeline: Pipeline, segments: Segments, cases: np.ndarray) -> Fit:
    heads, exhibits = [], dict[str, Any]()
    for index, question in enumerate(segments.task.questions):
        head, shown = _fit_head(pipeline, segments, cases[segments.targets[cases, index] != UNKNOWN], index)
        heads.append(head)
        exhibits |= {f"{question.name} {name}".strip(): exhibit for name, exhibit in shown.items()}
    return Fit(Screener(pipeline.extractor, pipeline.kind, pipeline.pooling, segments.task, heads), exhibits)


def recalibrate(screener: Screener, aim: Aim, segments: Segments, cases: np.ndarray) -> Fit:
    """Keep a screener's models, and fit its calibration and decision rule on cases that it has not seen."""
    heads = []
    for index, head in enumerate(screener.heads):
        known, labels = cases[segments.targets[cases, index] != UNKNOWN], segments.targets[:, index]
        _require_every_class(segments, scored := segments.scored(known), index, least=1)
        margins = segments.margins(head.classifier, scored, screener.pooling)
        heads.append(
            Head.calibrated(
                head.classifier,
                head.covariates,
                head.sources(margins, segments.covariates.iloc[scored]),
                labels[scored],
                question=screener.task.questions[index],
                aim=aim,
                scored_share=_scored_share(segments, known, index),
            )
        )
    return Fit(replace(screener, heads=heads))


def _fit_head(
    pipeline: Pipeline, segments: Segments, cases: np.ndarray, index: int
) -> tuple[Head, dict[str, Any]]:
    """Fit the model, and calibrate it and its decision on the margins of subjects that it had not seen."""
    labels, trainable = segments.targets[:, index], np.unique(segments.cases[segments.training_rows(cases)])
    splits = _inner_splits(pipeline, segments, trainable, index)
    candidates = candidates_of(pipeline.model)
    trials = [lighter(model) for model in candidates] if len(splits) > 1 else candidates
    unseen = []
    for split in splits:
        training = TrainingSet(pipeline, segments, split.train, index)
        validation = training.validation(split.test)
        classifiers = [training.fit(model, training.examples, validation) for model in trials]
        unseen.append([segments.margins(trial, split.test, pipeline.pooling) for trial in classifiers])

    held_out = np.concatenate([split.test for split in splits])
    by_candidate = np.concatenate(unseen, axis=1)
    best = _best_candidate(by_candidate, labels[held_out])
    classifier = classifiers[best]
    if len(splits) > 1:
        training = TrainingSet(pipeline, segments, trainable, index)
        classifier = training.fit(candidates[best], training.examples, None)

    covariates, sources = None, [by_candidate[best]]
    if len((table := segments.covariates).columns):
        covariates = CovariateModel.fit(table.iloc[cases], labels[cases])
        inner = (CovariateModel.fit(table.iloc[a], labels[a]).margins(table.iloc[b]) for a, b in splits)
        sources.append(np.concatenate(list(inner)))
    head = Head.calibrated(
        classifier,
        covariates,
        sources,
        labels[held_out],
        question=segments.task.questions[index],
        aim=pipeline.aim,
        scored_share=_scored_share(segments, cases, index),
    )
    return head, training.examples.exhibits


def _inner_splits(pipeline: Pipeline, segments: Segments, cases: np.ndarray, index: int) -> list[Split]:
    classes = segments.task.questions[index].classes
    _require_every_class(segments, cases, index, least=2 if len(classes) == 2 else 1)
    folds = HOLDOUT_FOLDS if pipeline.holds_out else pipeline.calibration_folds
    places = calibration_splits(
        segments.targets[cases, index], segments.subjects[cases], folds=folds, seed=pipeline.seed
    )
    splits = [Split(cases[train], cases[test]) for train, test in places[: 1 if pipeline.holds_out else None]]
    for split in splits:
        _require_every_class(segments, split.train, index, least=1)
    return splits


def _require_every_class(segments: Segments, cases: np.ndarray, index: int, *, least: int) -> None:
    classes = segments.task.questions[index].classes
    counts = subjects_by_class(segments.targets[cases, index], segments.subjects[cases], len(classes))
    if counts.min() < least:
        raise InputError(
            f"A training fold has segments from {counts.min()} subject(s) of the class "
            f"'{classes[counts.argmin()]}', and calibration needs {least}. Add subjects, merge the class "
            "with another, or choose a segmenter that finds events more often, such as segmenter=none."
        )


def _best_candidate(by_candidate: Sequence[np.ndarray] | np.ndarray, labels: np.ndarray) -> int:
    def mean_auroc(margins: np.ndarray) -> float:
        scores = with_first_class(margins)
        scores = scores - scores.mean(axis=1, keepdims=True)
        return float(np.mean([roc_auc_score(labels == k, scores[:, k]) for k in np.unique(labels)[1:]]))

    return int(np.argmax([mean_auroc(margins) for margins in by_candidate])) if len(by_candidate) > 1 else 0


def _scored_share(segments: Segments, cases: np.ndarray, index: int) -> float:
    """Of the ill."""
    return float(np.mean(segments.statuses[cases[segments.targets[cases, index] > 0]] == "ok"))
