"""Simulated noise with sounds planted at known times, and screeners that learn to hear them."""

from pathlib import Path

import numpy as np
import pandas as pd
import soundfile
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets, representations
from chestlab.evaluation import GroupedKFold
from chestlab.evaluation.study import Study
from chestlab.models.margins import MarginClassifier
from chestlab.screener.cache import Cache
from chestlab.screener.fitting import fit_screener

RATE = 4000
LENGTH = 0.4  # of a planted sound
PITCH = {"hum": 200, "whistle": 700, "decoy": 420}


class LoudestBand(MarginClassifier):
    """The mean over frames of the row that the second class is loudest in."""

    takes = ("sequence",)

    def fit(self, X, y):
        self._learn_classes(y)
        means = np.array([np.reshape(clip, (-1, clip.shape[-1])).mean(axis=1) for clip in X])
        self.row_ = np.argmax(means[y == 1].mean(axis=0) - means[y == 0].mean(axis=0))
        return self

    def decision_function(self, X):
        return np.array([self.frame_margins(clip).sum() for clip in X])

    def frame_margins(self, clip):
        return np.reshape(clip, (-1, clip.shape[-1]))[self.row_, :, None] / clip.shape[-1]


def recording(seconds, *planted, seed=0):
    """``planted`` are pairs of a name and the time at which it starts. A decoy is the loudest."""
    samples = np.random.default_rng(seed).normal(0, 0.02, round(seconds * RATE))
    time = np.arange(round(LENGTH * RATE)) / RATE
    for name, start in planted:
        tone = np.sin(2 * np.pi * PITCH[name] * time) * np.hanning(len(time)) ** 0.25
        samples[round(start * RATE) :][: len(time)] += (0.4 if name == "decoy" else 0.15) * tone
    return chestlab.Audio(samples.astype(np.float32), RATE)


def write(path, audio):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    soundfile.write(path, audio.samples, audio.rate, "FLOAT")
    return str(Path(path).absolute())


def sheet(folder, count=36):
    """A third each of normal, hum and whistle. Half of each have the decoy, which says nothing."""
    rng, rows = np.random.default_rng(0), []
    for number in range(count):
        label, (first, second) = ("normal", "hum", "whistle")[number % 3], rng.uniform(0, 2.6, 2)
        planted = [(label, first)] * (label != "normal") + [("decoy", second)] * (number % 2)
        path = write(folder / f"{number}.wav", recording(3, *planted, seed=100 + number))
        findings = {name: int(label == name) for name in ("hum", "whistle")}
        age = round(rng.normal(30 + 20 * (label == "whistle"), 10))
        rows.append({"path": path, "subject": f"s{number}", "label": label, "age": age, **findings})
    return pd.DataFrame(rows)


def fitted(frame, target=None, **parts):
    usual = {"representation": representations.HeartMel(), "model": LogisticRegression()}
    pipeline = chestlab.Pipeline(**usual | parts)
    dataset = datasets.Table(frame, **target or {"positive": "whistle", "negative": "normal"})
    study = Study.prepare(dataset, GroupedKFold(folds=2), Cache.of_workspace())
    return fit_screener(
        pipeline, study.segments(pipeline.extractor, pipeline.kind), study.design.train
    ).screener


def finds(explanation, start, slack=0.15):
    """Whether the strongest stretch lies in the sound that was planted there."""
    found = explanation.strongest
    return start - slack <= found.start < found.end <= start + LENGTH + slack
