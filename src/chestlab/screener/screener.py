"""The fitted pipeline. Evaluation, `chestlab predict` and the server all score through it."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from chestlab.audio import Audio, read_audio
from chestlab.errors import AudioError
from chestlab.kinds import Kind
from chestlab.screener.calibration import Calibration
from chestlab.screener.card import Card
from chestlab.screener.classifier import Classifier, pool
from chestlab.screener.extraction import Extracted, Extractor, Source
from chestlab.screener.prediction import Prediction
from chestlab.screener.shaping import convert

Sound = Audio | Source | bytes | str | os.PathLike[str]


@dataclass(frozen=True)
class Screener:
    """Turns raw audio into a calibrated score.

    Examples
    --------
    >>> screener = chestlab.load_model("models:/covid19_cough@champion")  # doctest: +SKIP
    >>> screener.predict("cough.mp3").score  # doctest: +SKIP
    """

    extractor: Extractor
    kind: Kind
    classifier: Classifier
    pooling: str
    calibration: Calibration
    threshold: float
    card: Card = field(default_factory=Card)

    def predict(self, sound: Sound) -> Prediction:
        """Score one recording: a path, a file's bytes or `Audio`. One that cannot be judged gets no score."""
        return self.predict_case([sound])

    def predict_case(self, sounds: Iterable[Sound]) -> Prediction:
        """One score from all the recordings of a case, such as a patient's chest sites."""
        usable, failures, warnings = [], [], []
        for sound in sounds:
            try:
                extracted, audio = self._extract(sound)
            except AudioError as error:
                failures.append(error)
            else:
                usable.append(extracted)
                warnings += self.card.warnings_about(audio)
        if not usable:
            reason = failures[0] if failures else AudioError("missing", "The case has no recordings.")
            return Prediction(reason.status, self.threshold, self.card, message=str(reason))

        warnings += [f"One recording was left out: {error}" for error in failures]
        margins = self.classifier.margins([convert(x, self.kind) for one in usable for x in one.features])
        recordings = np.repeat(np.arange(len(usable)), [len(one.events) for one in usable])
        score, event_scores = None, None
        if self.card.unit == "event":
            event_scores = self.calibration(margins).tolist()
        else:
            margin = pool(margins, recordings, np.zeros_like(recordings), self.pooling)[0]
            score = float(self.calibration(np.array(margin)))
        events = [event for one in usable for event in one.events]
        warnings = list(dict.fromkeys(warnings))
        return Prediction("ok", self.threshold, self.card, score, events, event_scores, warnings)

    def _extract(self, sound: Sound) -> tuple[Extracted, Audio]:
        if isinstance(sound, str | os.PathLike):
            sound = Source(Path(sound))
        elif isinstance(sound, bytes):
            sound = read_audio(sound)
        audio = sound.read() if isinstance(sound, Source) else sound
        extracted = self.extractor.extract(audio)
        if extracted.status != "ok":
            name = sound.path if isinstance(sound, Source) else "the recording"
            raise AudioError(extracted.status, f"No usable event was found in {name}. Record it again.")
        return extracted, audio
