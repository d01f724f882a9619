"""Simulated clinics whose recordings spell out their own features, so that a test can plant any effect."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import soundfile
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets

FEATURES = 4


@dataclass
class Planted:
    """Reads back what `Clinic.table` wrote."""

    kind = "vector"

    def extract(self, clip):
        return clip.samples[1 : 1 + FEATURES] * 20


@dataclass
class Fussy:
    """Finds nothing in a recording that is marked so."""

    def find(self, audio):
        return [chestlab.Event(0, audio.duration)] if audio.samples[0] > 0 else []


class Clinic:
    def __init__(self, folder):
        self.folder, self.rng, self.count = Path(folder), np.random.default_rng(0), 0

    def table(self, labels, signal=0.0, *, failing=False, **columns):
        """A recording for each label: noise, with ``signal`` added to the first features."""
        labels = np.asarray(labels)
        features = self.rng.normal(size=(len(labels), FEATURES))
        signal = np.broadcast_to(
            np.transpose(np.atleast_2d(signal)), (len(labels), len(np.atleast_2d(signal)))
        )
        features[:, : signal.shape[1]] += signal
        names = [f"r{self.count + row}" for row in range(len(labels))]
        self.count += len(labels)
        for name, own, fails in zip(names, features, np.broadcast_to(failing, len(labels)), strict=True):
            sound = np.concatenate([[-0.9 if fails else 0.9], own / 20, self.rng.uniform(-0.8, 0.8, 1200)])
            soundfile.write(self.folder / f"{name}.wav", sound, 4000)
        return pd.DataFrame(
            {"path": [f"{n}.wav" for n in names], "label": labels, "subject": names} | columns
        )


def pipeline(**parts):
    return chestlab.Pipeline(**{"representation": Planted(), "model": LogisticRegression()} | parts)


def evaluate(frame, recipe=None, evaluation=None, options=None, **settings):
    recipe = pipeline() if recipe is None else recipe
    quick = {"jobs": 1, "cache": "cache", "metrics": {"bootstrap": 200}} | (options or {})
    return chestlab.evaluate(recipe, datasets.Table(frame, **settings), evaluation, **quick)


def command(frame, *overrides, name="clinic.csv"):
    """Overrides that read the frame as a manifest, with the features and model of `pipeline`."""
    frame.to_csv(name, index=False)
    for group, target in (("representation", "Planted"), ("segmenter", "Fussy")):
        Path("conf", group).mkdir(parents=True, exist_ok=True)
        Path("conf", group, f"{target.lower()}.yaml").write_text(f"_target_: {__name__}.{target}")
    usual = ["representation=planted", "model=logistic", "model.C=1.0"]
    return list({o.partition("=")[0]: o for o in [*data(name), *usual, *overrides]}.values())


def data(name):
    return ["dataset=manifest", f"dataset.path={name}", "metrics.bootstrap=200", "jobs=1", "output=out"]


def kinds(verdict):
    return {warning.kind for warning in verdict.warnings}
