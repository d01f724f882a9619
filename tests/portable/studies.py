"""Saved models whose code and files must travel."""

import importlib
import shutil
import sys
from pathlib import Path

from chestlab.evaluation import GroupedKFold
from chestlab.neural.ensemble import SHIPPED
from chestlab.segmenters import CoughNet
from chestlab.tracking.pyfunc import save_model
from tests.support import evaluate, pipeline, simulated_file, simulated_study

LEVELS = """
from dataclasses import dataclass

from clinic_code.maths import levels


@dataclass
class Levels:
    kind = "vector"

    def extract(self, clip):
        return levels(clip.samples)
"""
MATHS = """
def levels(samples):
    import numpy
    import yaml

    return numpy.quantile(abs(samples), yaml.safe_load("[0.5, 0.9, 0.99]"))
"""


def saved(folder="model", **parts):
    """The folder, a recording, and its score."""
    screener = evaluate(simulated_study(GroupedKFold(folds=2), subjects=12), pipeline(**parts)).screener
    save_model(screener, Path(folder))
    return Path(folder).absolute(), simulated_file(), screener.predict(simulated_file()).score


def forget_own_code():
    for name in [name for name in sys.modules if name.startswith("clinic_code")]:
        del sys.modules[name]
    importlib.invalidate_caches()


def saved_with_own_code_and_weights(monkeypatch):
    """As `saved`, after which the user's files are gone."""
    Path("own/clinic_code").mkdir(parents=True)
    for name, text in {"__init__": "", "levels": LEVELS, "maths": MATHS}.items():
        Path(f"own/clinic_code/{name}.py").write_text(text)
    weights = shutil.copy(min(SHIPPED.glob("cough_net*.safetensors")), "own/coughs.safetensors")
    forget_own_code()
    monkeypatch.syspath_prepend("own")
    representation = importlib.import_module("clinic_code.levels").Levels()
    made = saved(segmenter=CoughNet(weights=weights, member=0), representation=representation)
    shutil.rmtree("own")
    forget_own_code()
    return made
