"""Fitting a screener on some cases. Everything that learns is fitted here, from those cases alone."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from sklearn.base import clone
from sklearn.ensemble import RandomForestClassifier
from sklearn.metrics import roc_auc_score
from sklearn.utils.validation import has_fit_parameter

from chestlab.balancers.base import SYNTHETIC, Examples
from chestlab.errors import InputError
from chestlab.screener.calibration import Calibration, choose_threshold
from chestlab.screener.classifier import Classifier, pool, select
from chestlab.screener.folds import Split, rarest_class_subjects, subject_folds
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.screener import Screener
from chestlab.screener.segments import SegmentAudio, Segments
from chestlab.screener.shaping import Shaper

HOLDOUT_FOLDS = 5  # a single inner split holds out a fifth
INNER_TREES = 100


@dataclass(frozen=True)
class Fit:
    screener: Screener
    exhibits: dict[str, Any] = field(default_factory=dict)


class TrainingSet:
    """Some cases' segments: scaled, then balanced, with the selector fitted on the real ones."""

    def __init__(self, pipeline: Pipeline, segments: Segments, cases: np.ndarray) -> None:
        self.pipeline, self.segments = pipeline, segments
        rows = segments.training_rows(cases)
        features = segments.features_of(rows)
        self.shaper = Shaper.fit(features, segments.durations[rows], pipeline.max_clip_seconds)
        self.audio = SegmentAudio(segments, pipeline, self.shaper)
        real = Examples(self.shaper.shape_all(features), segments.labels[segments.cases[rows]], rows)
        self.selector = self._fit_selector(real)
        self.examples = pipeline.balancer.balance(real, waveforms=self.audio, seed=pipeline.seed)

    def fit(self, model: Any, examples: Examples, validation: Examples | None) -> Classifier:
        extras: dict[str, Any] = {}
        if examples.weights is not None:
            extras["sample_weight"] = examples.weights
        if validation is not None:
            extras["validation"] = select(self.selector, validation.features), validation.labels
        if self.pipeline.model_accepts("annotations"):
            origins = examples.origins
            extras["annotations"] = [
                None if row == SYNTHETIC else self.audio.annotations(row) for row in origins
            ]
        inputs = select(self.selector, examples.features)
        fitted = _fresh(model, self.pipeline.seed).fit(inputs, examples.labels, **extras)
        return Classifier(self.shaper, self.selector, fitted)

    def validation(self, cases: np.ndarray) -> Examples | None:
        """Held-out cases, unbalanced, if the model stops early on such."""
        if not self.pipeline.model_accepts("validation"):
            return None
        rows = self.segments.training_rows(cases)
        features = self.shaper.shape_all(self.segments.features_of(rows))
        return Examples(features, self.segments.labels[self.segments.cases[rows]], rows)

    def _fit_selector(self, real: Examples) -> Any:
        if self.pipeline.selector is None:
            return None
        selector = _fresh(self.pipeline.selector, self.pipeline.seed)
        table, labels, subjects = (
            real.features,
            real.labels,
            self.segments.subjects[self.segments.cases[real.origins]],
        )
        if isinstance(table, list):
            lengths = [sequence.shape[1] for sequence in table]
            table, labels, subjects = np.hstack(table).T, labels.repeat(lengths), subjects.repeat(lengths)
        return selector.fit(
            table, labels, **({"groups": subjects} if has_fit_parameter(selector, "groups") else {})
        )


def fit_screener(pipeline: Pipeline, segments: Segments, cases: np.ndarray) -> Fit:
    """Fit the model, and calibrate it and set its threshold on margins of subjects that it had not seen."""
    cases = np.unique(segments.cases[segments.training_rows(cases)])
    splits = _inner_splits(pipeline, segments, cases)
    candidates = candidates_of(pipeline.model)
    trials = [_lighter(model) for model in candidates] if len(splits) > 1 else candidates
    unseen: list[dict[int, float]] = [{} for _ in candidates]
    for split in splits:
        training = TrainingSet(pipeline, segments, split.train)
        validation = training.validation(split.test)
        classifiers = [training.fit(model, training.examples, validation) for model in trials]
        for margins, classifier in zip(unseen, classifiers, strict=True):
            margins.update(case_margins(classifier, segments, split.test, pipeline.pooling))

    labels = segments.labels[list(unseen[0])]
    by_candidate = [np.array(list(margins.values())) for margins in unseen]
    best = int(np.argmax([roc_auc_score(labels, margins) for margins in by_candidate]))
    classifier = classifiers[best]
    if len(splits) > 1:
        training = TrainingSet(pipeline, segments, cases)
        classifier = training.fit(candidates[best], training.examples, None)
    calibration = Calibration.fit(by_candidate[best], labels)
    threshold = choose_threshold(calibration(by_candidate[best]), labels, sensitivity=pipeline.sensitivity)
    screener = Screener(
        pipeline.extractor, pipeline.kind, classifier, pipeline.pooling, calibration, threshold
    )
    return Fit(screener, training.examples.exhibits)


def case_margins(classifier: Classifier, segments: Segments, cases: np.ndarray, how: str) -> dict[int, float]:
    """The margin of each of these cases that has a segment."""
    rows = segments.rows(cases)
    if not len(rows):
        return {}
    margins = classifier.margins(segments.features_of(rows))
    return pool(margins, segments.recordings[rows], segments.cases[rows], how)


def candidates_of(model: Any) -> list[Any]:
    return list(model.candidates()) if hasattr(model, "candidates") else [model]


def _inner_splits(pipeline: Pipeline, segments: Segments, cases: np.ndarray) -> list[Split]:
    labels, subjects = segments.labels[cases], segments.subjects[cases]
    most = rarest_class_subjects(labels, subjects)
    if most < 2:
        raise InputError(
            f"A training fold has segments from {most} subject(s) of one class, and calibration needs 2. "
            "Add subjects, or choose a segmenter that finds events more often, such as segmenter=none."
        )
    single = pipeline.calibration_folds == 1 or pipeline.model_accepts("validation")
    folds = min(most, HOLDOUT_FOLDS if single else pipeline.calibration_folds)
    splits = subject_folds(labels, subjects, folds=folds, seed=pipeline.seed)
    return [Split(cases[train], cases[test]) for train, test in splits[: 1 if single else None]]


def _lighter(model: Any) -> Any:
    """A forest's votes settle long before its last tree, and inner folds need only their distribution."""
    if isinstance(model, RandomForestClassifier) and model.n_estimators > INNER_TREES:
        return clone(model).set_params(n_estimators=INNER_TREES)
    return model


def _fresh(estimator: Any, seed: int) -> Any:
    copy = clone(estimator)
    unseeded = copy.get_params().get("random_state", seed) is None
    return copy.set_params(random_state=seed) if unseeded else copy
