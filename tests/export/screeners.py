"""Small screeners, fitted with no evaluation around them, and their graphs."""

from functools import cache

import numpy as np
from sklearn.base import clone
from sklearn.linear_model import LogisticRegression

from chestlab import Audio
from chestlab.export.checking import session_of
from chestlab.export.screener import onnx_model
from chestlab.representations import HeartMel
from chestlab.screener.classifier import Classifier, select
from chestlab.screener.extraction import Extractor
from chestlab.screener.head import Head
from chestlab.screener.scaling import Scaler, convert
from chestlab.screener.screener import Screener
from chestlab.segmenters import Whole
from chestlab.tasks import Classes, Findings, TwoClasses
from chestlab.tasks.calibration import Calibration
from chestlab.tasks.decision import Decision

TWO, THREE, FINDINGS = TwoClasses(("well", "ill")), Classes(("well", "cas", "das")), Findings(("AS", "MR"))


@cache
def sounds(rate, count=30):
    """Tones in noise, of many lengths, whose pitch goes with their place in the list."""
    random, made = np.random.default_rng(0), []
    for number in range(count):
        time = np.arange(round(random.uniform(0.3, 1.2) * rate)) / rate
        tone = np.sin(2 * np.pi * random.uniform(150, 400) * (1 + number % 3 / 2) * time) * np.hanning(
            len(time)
        )
        noise = random.normal(0, random.uniform(0.01, 0.05), len(time))
        made.append(Audio((0.2 * tone + noise).astype(np.float32), rate))
    return made


def fitted(audio, *, task=TWO, segmenter=None, representation=None, selector=None, model=None):
    """Calibrated so that its scores spread over the middle of the range, where a difference shows."""
    extractor = Extractor(segmenter or Whole(), representation or HeartMel(bands=8))
    model = LogisticRegression(C=0.1) if model is None else model
    kind = getattr(model, "takes", ["vector"])[0]
    features = [convert(extractor.features(extractor.prepared(sound)), kind) for sound in audio]
    scaler = Scaler.fit(features, np.array([sound.duration for sound in audio]), 0.8)
    heads = []
    for shift, question in enumerate(task.questions):
        inputs, count = scaler.transform_all(features), len(question.classes)
        labels = (np.arange(len(audio)) + shift) % 3 % count
        chooser = None if selector is None else clone(selector)
        if chooser is not None:
            chooser.fit(*([np.hstack(inputs).T] if kind == "sequence" else [inputs, labels]))
        classifier = Classifier(scaler, chooser, clone(model).fit(select(chooser, inputs), labels))
        margins = classifier.margins(features)
        slope = 1 / max(margins.std(), 0.01)
        decision = Decision(0.45 + shift / 10) if count == 2 else Decision(weights=[0.2, 0.5, 0.3])
        heads.append(
            Head(classifier, Calibration([slope], (-slope * margins.mean(axis=0)).tolist()), decision)
        )
    return Screener(extractor, kind, "mean", task, heads)


def exported(screener):
    """A function from a waveform to the graph's outputs by name."""
    session = session_of(onnx_model(screener).SerializeToString())
    names = [output.name for output in session.get_outputs()]
    return lambda samples, **more: dict(
        zip(names, session.run(None, {"waveform": samples, **more}), strict=True)
    )


def assert_equal_answers(screener, audio, tolerance=1e-4):
    graph = exported(screener)
    for sound in audio:
        ours, theirs = screener.predict(sound), graph(sound.samples)
        np.testing.assert_allclose(theirs["scores"], list(ours.scores.values()), atol=tolerance, rtol=0)
        np.testing.assert_allclose(theirs["score"], ours.score, atol=tolerance, rtol=0)
        assert (theirs["label"], theirs["status"]) == (ours.label, 0)
