"""Fitting a screener on some cases. Everything that learns is fitted here, from those cases alone."""

from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np

from chestlab.errors import InputError
from chestlab.screener.covariates import CovariateModel
from chestlab.screener.folds import Split, calibration_splits, subjects_by_class
from chestlab.screener.head import Head
from chestlab.screener.learning import InnerFolds, learn
from chestlab.screener.pinning import pinned
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.screener import Screener
from chestlab.screener.segments import Segments
from chestlab.tasks import UNKNOWN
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
    extractor = replace(pipeline.extractor, representation=pinned(pipeline.extractor.representation))
    return Fit(Screener(extractor, pipeline.kind, pipeline.pooling, segments.task, heads), exhibits)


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
    folds = InnerFolds(segments, trainable, splits, index)
    classifier, unseen, exhibits = learn(pipeline, folds)

    covariates, sources = None, [folds.pooled(unseen, pipeline.pooling)]
    if len((table := segments.covariates).columns):
        covariates = CovariateModel.fit(table.iloc[cases], labels[cases])
        inner = (CovariateModel.fit(table.iloc[a], labels[a]).margins(table.iloc[b]) for a, b in splits)
        sources.append(np.concatenate(list(inner)))
    head = Head.calibrated(
        classifier,
        covariates,
        sources,
        folds.labels,
        question=segments.task.questions[index],
        aim=pipeline.aim,
        scored_share=_scored_share(segments, cases, index),
    )
    return head, exhibits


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


def _scored_share(segments: Segments, cases: np.ndarray, index: int) -> float:
    """Of the ill."""
    return float(np.mean(segments.statuses[cases[segments.targets[cases, index] > 0]] == "ok"))
