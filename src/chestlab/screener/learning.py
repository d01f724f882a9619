"""Fitting one classifier or an ensemble of them, with margins of subjects that it had not seen."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from sklearn.metrics import roc_auc_score

from chestlab.kinds import Clip, Deferred
from chestlab.models.base import Joining, Streaming
from chestlab.models.ensemble import Ensemble
from chestlab.screener.classifier import Classifier, pool
from chestlab.screener.committee import Committee, Member
from chestlab.screener.estimators import candidates_of, lighter
from chestlab.screener.folds import Split
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.scaling import convert
from chestlab.screener.segments import Segments
from chestlab.screener.training_set import TrainingSet
from chestlab.tasks.calibration import Calibration, with_first_class


@dataclass(frozen=True)
class InnerFolds:
    """The cases to learn one question from, and their splits by subject."""

    segments: Segments
    cases: np.ndarray
    splits: Sequence[Split]
    question: int

    @property
    def labels(self) -> np.ndarray:
        """Of the cases that are held out, split by split."""
        return self.segments.targets[np.concatenate([split.test for split in self.splits]), self.question]

    def pooled(self, unseen: Sequence[np.ndarray], pooling: str) -> np.ndarray:
        """From each split's margins by segment, a row for each of `labels`."""
        rows, segments = (self.segments.rows(split.test) for split in self.splits), self.segments
        return np.concatenate(
            [
                pool(margins, segments.recordings[own], segments.cases[own], pooling)
                for margins, own in zip(unseen, rows, strict=True)
            ]
        )


class Learned(NamedTuple):
    classifier: Classifier
    unseen: Sequence[np.ndarray]  # for each split, the margins of its held-out segments
    exhibits: dict[str, Any]


def learn(pipeline: Pipeline, folds: InnerFolds) -> Learned:
    if isinstance(pipeline.model, Ensemble):
        return _learn_ensemble(pipeline, pipeline.model.combine, folds)
    segments, refits = folds.segments, len(folds.splits) > 1
    candidates = candidates_of(pipeline.model)
    trials = [lighter(model) for model in candidates] if refits else candidates
    fitted, by_split = [], []
    for split in folds.splits:
        training = TrainingSet(pipeline, segments, split.train, folds.question)
        validation = training.validation(split.test)
        classifiers = [training.fit(model, training.examples, validation) for model in trials]
        fitted.append(classifiers)
        by_split.append(
            [trial.margins(segments.features_of(segments.rows(split.test))) for trial in classifiers]
        )

    by_candidate = list(zip(*by_split, strict=True))
    best = _best_candidate([folds.pooled(unseen, pipeline.pooling) for unseen in by_candidate], folds.labels)
    classifier = classifiers[best]
    if isinstance(classifier.model, Joining) and pipeline.unscaled and pipeline.selector is None:
        # The inner folds' models all take the same input, so together they stand in for a refit.
        classifier = replace(classifier, model=classifier.model.joined([own[best].model for own in fitted]))
    elif refits:
        training = TrainingSet(pipeline, segments, folds.cases, folds.question)
        classifier = training.fit(candidates[best], training.examples, None)
    return Learned(classifier, by_candidate[best], training.examples.exhibits)


def _learn_ensemble(pipeline: Pipeline, combine: str, folds: InnerFolds) -> Learned:
    """All the members have the same inner folds, so that their held-out margins can be set side by side."""
    parts = [pipeline.representations.index(member.representation) for member in pipeline.members]
    learned = [
        learn(member, replace(folds, segments=_as_member_sees(folds.segments, member, part)))
        for member, part in zip(pipeline.members, parts, strict=True)
    ]
    sources = [folds.pooled(own.unseen, pipeline.pooling) for own in learned]
    weights, intercepts = (Calibration.fit if combine == "stack" else _mean_calibration)(
        sources, folds.labels
    )
    members = zip(learned, parts, pipeline.members, weights, strict=True)
    committee = Committee(
        [Member(own.classifier, part, member.kind, weight) for own, part, member, weight in members],
        intercepts,
    )
    return Learned(
        committee.as_classifier(),
        [committee.combine(by_member) for by_member in zip(*(own.unseen for own in learned), strict=True)],
        {f"member{k} {name}": shown for k, own in enumerate(learned) for name, shown in own.exhibits.items()},
    )


def _as_member_sees(segments: Segments, member: Pipeline, part: int) -> Segments:
    """Images are deferred, so that a network that streams them makes no padded copy of them all."""
    readers = [partial(convert, bundle.parts[part], member.kind) for bundle in segments.features]  # type: ignore[union-attr]
    streams = member.kind == "image" and isinstance(member.model, Streaming) and member.model.streams
    features: list[Clip] = [Deferred(read) if streams else read() for read in readers]
    return replace(segments, features=features)


def _mean_calibration(sources: Sequence[np.ndarray], labels: np.ndarray) -> Calibration:
    """Raw margins cannot be averaged: a forest's are votes, and a network's are log-odds."""
    alone = [Calibration.fit([source], labels) for source in sources]
    intercepts = np.mean([own.intercepts for own in alone], axis=0)
    return Calibration([own.slopes[0] / len(alone) for own in alone], intercepts.tolist())


def _best_candidate(by_candidate: Sequence[np.ndarray], labels: np.ndarray) -> int:
    def mean_auroc(margins: np.ndarray) -> float:
        scores = with_first_class(margins)
        scores = scores - scores.mean(axis=1, keepdims=True)
        return float(np.mean([roc_auc_score(labels == k, scores[:, k]) for k in np.unique(labels)[1:]]))

    return int(np.argmax([mean_auroc(margins) for margins in by_candidate])) if len(by_candidate) > 1 else 0
