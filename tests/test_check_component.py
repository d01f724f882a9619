from dataclasses import dataclass, replace

import numpy as np
import pytest
from sklearn.base import BaseEstimator
from sklearn.dummy import DummyClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import MinMaxScaler
from sklearn.tree import ExtraTreeClassifier

from chestlab import Event, InputError, check_component
from chestlab.errors import IncompatibleError


@dataclass
class Finder:
    fault: str = ""

    def find(self, audio):
        if self.fault == "normalises":
            audio.samples[:] /= 2
        halves = [Event(0, audio.duration / 2), Event(audio.duration / 2, audio.duration)]
        return {"samples": [Event(0, len(audio.samples))], "backwards": halves[::-1]}.get(self.fault, halves)


@dataclass
class Levels:
    fault: str = ""
    kind = "vector"

    def extract(self, clip):
        powers = np.array([np.mean(part**2) for part in np.array_split(clip.samples, 8)])
        if self.fault == "no floor":
            return np.where(powers > 0, np.log(powers + 1e-30), -np.inf)
        others = {"length": clip.samples, "kind": powers[None], "dither": np.random.default_rng().random(8)}
        return others.get(self.fault, powers)


class Forgetful(Levels):
    def __init__(self, parts=8):
        self._parts = parts


@dataclass
class Repeater:
    fault: str = ""

    def balance(self, examples, *, waveforms, seed):
        rng = np.random.default_rng(None if self.fault == "unseeded" else seed)
        classes = [0, 1] if self.fault == "binary" else np.unique(examples.labels)
        rows = np.concatenate([rng.choice(np.flatnonzero(examples.labels == k), 30) for k in classes])
        result = examples.take(rows)
        return replace(result, labels=result.labels[::-1]) if self.fault == "relabels" else result


class Scaler(BaseEstimator):
    def __init__(self, fault=""):
        self.fault = fault

    def fit(self, X, y):
        self.scale_ = X.std(axis=0) + (self.fault != "no floor")
        return self

    def transform(self, X):
        with np.errstate(invalid="ignore"):
            return (X - X.mean(axis=0) if self.fault == "peeks" else X) / self.scale_


class Centroids(BaseEstimator):
    def __init__(self, fault=""):
        self.fault = fault

    def fit(self, X, y):
        if self.fault == "declines" and y.max() > 1:
            raise IncompatibleError("it answers yes or no")
        self.means_ = np.array([X[y == label].mean(axis=0) for label in np.unique(y)])
        self.hook_ = (lambda: None) if self.fault == "lambda" else None
        return self

    def decision_function(self, X):
        scores = X @ self.means_.T * (-1 if self.fault == "reversed" else 1)
        return scores[:, 1] - scores[:, 0] if len(self.means_) == 2 or self.fault == "binary" else scores


SOUND = [Finder, Levels, Repeater, Scaler, Centroids, Centroids("declines"), DummyClassifier, MinMaxScaler]


@pytest.mark.filterwarnings("ignore:.*(constant|invalid value)")
@pytest.mark.parametrize(
    "component", [*SOUND, LogisticRegression(), make_pipeline(SelectKBest(), ExtraTreeClassifier())]
)
def test_a_sound_component_passes_and_leaves_no_file(component, workspace):
    check_component(component)
    assert not list(workspace.iterdir())


@pytest.mark.parametrize(
    ("component", "message"),
    [
        (Finder("samples"), "found 0 to 32000 in a recording of 2 s. Return a list of chestlab.Event"),
        (Finder("backwards"), "out of order"),
        (Finder("normalises"), "leave the audio as it is"),
        (Levels("no floor"), "digital silence at each end.*\n.*digital silence alone"),
        (Levels("length"), "as many values"),
        (Levels("kind"), r"its vector had the shape \(1, 8\)"),
        (Levels("dither"), "repeat itself"),
        (Forgetful, "self.parts"),
        (Repeater("unseeded"), "repeat itself"),
        (Repeater("relabels"), "changed its label"),
        (Repeater("binary"), "any number of classes"),
        (Scaler("peeks"), "judge each row by itself"),
        (Scaler("no floor"), "(?s)digital silence.*clipping.*a constant offset"),
        (Centroids("reversed"), "score class 1 higher"),
        (Centroids("binary"), r"shape \(114,\) and not \(114, 3\)"),
        (Centroids("lambda"), "without pickle"),
        (LinearRegression, "decision_function or predict_proba"),
        (Event, "Pass an instance"),
        ("mfcc", "not a component"),
    ],
)
def test_each_broken_promise_is_named(component, message):
    with pytest.raises(InputError, match=message):
        check_component(component)
