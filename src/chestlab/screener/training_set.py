"""The rows on which one model is fitted."""

from dataclasses import replace
from typing import Any

import numpy as np

from chestlab.balancers.base import SYNTHETIC, Examples
from chestlab.errors import IncompatibleError
from chestlab.screener.classifier import Classifier, select
from chestlab.screener.estimators import fit_keyword, fresh
from chestlab.screener.pipeline import Pipeline
from chestlab.screener.scaling import Scaler
from chestlab.screener.segments import SegmentAudio, Segments
from chestlab.screener.starting import starting_screener


class TrainingSet:
    """Some cases' segments, for one question: scaled and balanced, the selector fitted on the real ones."""

    def __init__(self, pipeline: Pipeline, segments: Segments, cases: np.ndarray, question: int = 0) -> None:
        if pipeline.members:
            raise IncompatibleError("evaluation=leaky splits one training set, and an ensemble has several")
        self.pipeline, self.segments, self.labels = pipeline, segments, segments.targets[:, question]
        self.class_names = segments.task.questions[question].classes
        rows = segments.training_rows(cases)
        self.scaler = Scaler.fit(
            segments.features_of(rows), segments.durations[rows], pipeline.max_clip_seconds
        )
        if pipeline.kind == "vector" and pipeline.representation.kind != "vector":
            self.scaler = replace(self.scaler, summarised=True)
        if pipeline.unscaled:
            self.scaler = self.scaler.without_scaling()
        self.audio = SegmentAudio(segments, pipeline, self.scaler)
        real = self._examples(rows)
        self.selector = self._fit_selector(real)
        self.examples = pipeline.balancer.balance(real, waveforms=self.audio, seed=pipeline.seed)

    def fit(self, model: Any, examples: Examples, validation: Examples | None) -> Classifier:
        extras: dict[str, Any] = {}
        if examples.weights is not None:
            extras[fit_keyword(model, "sample_weight") or "sample_weight"] = examples.weights
        if validation is not None:
            extras["validation"] = select(self.selector, validation.features), validation.labels
        if self.pipeline.model_accepts("annotations"):
            origins = examples.origins
            extras["annotations"] = [
                None if row == SYNTHETIC else self.audio.annotations(row) for row in origins
            ]
        if self.pipeline.model_accepts("class_names"):
            extras["class_names"] = self.class_names
        if (start := starting_screener(model, self.pipeline.representation)) is not None:
            extras["start"] = start.heads[0].classifier.model
        fitted = fresh(model, self.pipeline.seed)
        fitted.fit(select(self.selector, examples.features), examples.labels, **extras)
        return Classifier(self.scaler, self.selector, fitted)

    def validation(self, cases: np.ndarray) -> Examples | None:
        """Held-out cases, unbalanced, if the model stops early on such."""
        stops_early = self.pipeline.model_accepts("validation")
        return self._examples(self.segments.training_rows(cases)) if stops_early else None

    def _examples(self, rows: np.ndarray) -> Examples:
        features = self.scaler.transform_all(self.segments.features_of(rows))
        return Examples(features, self.labels[self.segments.cases[rows]], rows)

    def _fit_selector(self, real: Examples) -> Any:
        if self.pipeline.selector is None:
            return None
        selector = fresh(self.pipeline.selector, self.pipeline.seed)
        table, labels = real.features, real.labels
        subjects = self.segments.subjects[self.segments.cases[real.origins]]
        if isinstance(table, list):
            lengths = [sequence.shape[1] for sequence in table]
            table, labels, subjects = np.hstack(table).T, labels.repeat(lengths), subjects.repeat(lengths)
        return selector.fit(
            table, labels, **({"groups": subjects} if fit_keyword(selector, "groups") else {})
        )
