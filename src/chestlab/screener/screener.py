"""The fitted pipeline. Evaluation, `chestlab predict` and the server all score through it."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING

import numpy as np

from chestlab.audio import Audio, read_audio
from chestlab.errors import AudioError, InputError, suggest
from chestlab.kinds import Kind
from chestlab.screener.card import Card, Seen
from chestlab.screener.classifier import pool
from chestlab.screener.extraction import Extracted, Extractor, Source
from chestlab.screener.head import Head
from chestlab.screener.prediction import Prediction
from chestlab.screener.scaling import convert
from chestlab.segmenters.base import Listening
from chestlab.tables import column_key
from chestlab.tasks import Task

if TYPE_CHECKING:
    import pandas as pd

Sound = Audio | Source | bytes | str | os.PathLike[str]


@dataclass(frozen=True)
class Screener:
    """Turns raw audio into a calibrated score.

    Examples
    --------
    >>> import chestlab
    >>> from chestlab import datasets, representations
    >>> from sklearn.naive_bayes import GaussianNB
    >>> dataset = datasets.SimulatedHeart(subjects=20, recordings_per_subject=1, effect=3)
    >>> pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=GaussianNB())
    >>> screener = chestlab.evaluate(pipeline, dataset).screener
    >>> recording = datasets.SimulatedHeart(subjects=1, prevalence=1, effect=3, seed=1).read().recordings[0]
    >>> screener.predict(recording.path).label_name
    'present'
    """

    extractor: Extractor
    kind: Kind
    pooling: str
    task: Task
    heads: Sequence[Head]  # one for each of the task's questions
    card: Card = field(default_factory=Card)
    seen: Seen = field(default_factory=Seen)

    @property
    def threshold(self) -> float | None:
        """On the score, where one threshold decides."""
        return self.thresholds.get("")

    @property
    def thresholds(self) -> dict[str, float]:
        """By the name of each question that has two classes."""
        found = zip(self.task.questions, (head.decision.threshold for head in self.heads), strict=True)
        return {question.name: threshold for question, threshold in found if threshold is not None}

    @property
    def covariates(self) -> list[str]:
        """The names of what it takes beside the sound."""
        model = self.heads[0].covariates
        return [covariate.name for covariate in model.covariates] if model else []

    def predict(self, sound: Sound, covariates: Mapping[str, object] | None = None) -> Prediction:
        """Score one recording: a path, a file's bytes or `Audio`. One that cannot be judged gets no score."""
        return self.predict_case([sound], covariates)

    def predict_case(
        self, sounds: Iterable[Sound], covariates: Mapping[str, object] | None = None
    ) -> Prediction:
        """One score from all the recordings of a case, such as a patient's chest sites.

        Of the ``covariates`` that the model takes, one that is missing is imputed, with a warning.
        """
        table, warnings = self._read_covariates(covariates or {})
        usable, failures = [], []
        for sound in sounds:
            try:
                extracted, audio = self._extract(sound)
            except AudioError as error:
                failures.append(error)
            else:
                usable.append(extracted)
                warnings += self.card.warnings_about(audio)
        if not usable:
            return self.refusal(
                failures[0] if failures else AudioError("missing", "The case has no recordings.")
            )

        warnings += [f"One recording was left out: {error}" for error in failures]
        features = [convert(clip, self.kind) for recording in usable for clip in recording.features]
        recordings = np.repeat(np.arange(len(usable)), [len(recording.events) for recording in usable])
        by_event = self.card.unit == "event"
        cases = np.arange(len(features)) if by_event else np.zeros_like(recordings)
        rows = range(cases[-1] + 1)
        table = None if table is None else table.iloc[[0] * len(rows)]
        by_question = [
            head.answers(pool(head.classifier.margins(features), recordings, cases, self.pooling), table)
            for head in self.heads
        ]
        answers = [self.task.answer(by_question, row) for row in rows]
        return Prediction(
            "ok",
            self.threshold,
            self.card,
            None if by_event else answers[0],
            [event for recording in usable for event in recording.events],
            answers if by_event else None,
            list(dict.fromkeys(warnings)),
        )

    def refusal(self, reason: AudioError) -> Prediction:
        return Prediction(reason.status, self.threshold, self.card, message=str(reason))

    def _read_covariates(self, given: Mapping[str, object]) -> tuple["pd.DataFrame | None", list[str]]:
        if unknown := [name for name in given if column_key(name) not in map(column_key, self.covariates)]:
            advice = suggest(unknown[0], self.covariates) if self.covariates else "It takes the sound alone."
            raise InputError(f"The model has no covariate '{unknown[0]}'. {advice}")
        model = self.heads[0].covariates
        return model.read(given) if model else (None, [])

    def _extract(self, sound: Sound) -> tuple[Extracted, Audio]:
        if isinstance(sound, str | os.PathLike):
            sound = Source(Path(sound))
        elif isinstance(sound, bytes):
            sound = read_audio(sound)
        audio = sound.read() if isinstance(sound, Source) else sound
        extracted = self.extractor.extract(audio)
        if extracted.status != "ok":
            name = sound.path if isinstance(sound, Source) else "the recording"
            segmenter = self.extractor.segmenter
            sought = segmenter.listens_for if isinstance(segmenter, Listening) else "event"
            raise AudioError(extracted.status, f"No usable {sought} was found in {name}. Record it again.")
        return extracted, audio
