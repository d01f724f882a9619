"""Two-class studies give what the first release gave. released.json was written by it, and never changes.

Left out are the figures that were wrong: intervals, the shortcut baseline's and those of unscored cases.
"""

import importlib
import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile

import chestlab
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from tests.support import ROOT

RELEASED = ROOT / "tests/fixtures/released.json"
CLINIC = ["dataset=manifest", "dataset.path=a/clinic.csv", "representation=mfcc", "jobs=1", "output=out"]
STUDIES = {
    "folds": ["model=logistic", "dataset.confounders=[site]", "balancer=smote", "selector=pca"],
    "forest": ["model.n_estimators=8", "evaluation.folds=3", "pooling=max", "seed=3", "balancer=ros"],
    "holdout": ["model=svm", "evaluation=repeated_holdout", "evaluation.repeats=2", "calibration.folds=1"],
    "events": [
        *("model=lda", "segmenter=annotations", "evaluation.folds=3", "threshold.sensitivity=0.9"),
        *("dataset.unit=event", "dataset.positive=wet"),
    ],
    "cross_corpus": [
        *("model=naive_bayes", "evaluation=cross_corpus", "dataset@evaluation.test=manifest"),
        *("evaluation.test.path=b/clinic.csv", "subsample.positive_fraction=0.3"),
    ],
    "leaky": ["model=logistic", "evaluation=leaky", "evaluation.folds=3", "balancer=ros"],
    "banded": ["model=logistic", "evaluation.folds=3", "dataset.confounders=[age]"],
}
PACKAGES = ("datasets", "segmenters", "representations", "balancers", "selectors", "models", "evaluation")


def write_clinic(name, subjects, seed):
    """Simulated with whole numbers alone, so that its digests are the same on every machine."""
    Path(name).mkdir()
    rng, rows = np.random.default_rng(seed), ["path,label,subject,site,age,annotations"]
    Path(name, "events.txt").write_text("0.0\t0.2\twet\n0.25\t0.5\tdry\n")
    for number in range(subjects):
        ill = int(number % 5 < 2)
        for take in range(1 + number % 2):
            noise = rng.integers(-3000, 3000, 4001)
            sound = noise[1:] + noise[:-1] * rng.integers(ill, ill + 3) // 8
            soundfile.write(f"{name}/{number}_{take}.wav", sound.astype(np.int16), 8000)
            rows.append(f"{number}_{take}.wav,{ill},{name}{number},s{number % 3},{20 + number},events.txt")
    Path(name, "clinic.csv").write_text("\n".join(rows))


def observe(store, study):
    write_clinic("a", 25, seed=0)
    write_clinic("b", 10, seed=1)
    outcome = chestlab.train(*CLINIC, "metrics.bootstrap=20", *STUDIES[study])
    (run,) = search(store, {tags.KIND: "train"})[-1].children()
    answer = chestlab.load_model("out/model").predict("b/0_0.wav").as_json()
    return {
        "digests": [run.tags[tags.DATA], run.tags[tags.FOLDS]],
        "predictions": pd.read_csv("out/predictions.csv", keep_default_na=False).to_dict("list"),
        "metrics": json.loads(Path("out/metrics.json").read_text()),
        "files": sorted(file.relative_to("out").as_posix() for file in Path("out").rglob("*.*")),
        "ranking": list(outcome.ranking)[:9],
        "model": outcome.model,
        "answer": {key: value for key, value in answer.items() if key not in ("notice", "events")},
    }


def public_names():
    modules = ["chestlab", "chestlab.audio", "chestlab.dsp", *(f"chestlab.{name}" for name in PACKAGES)]
    return {module: sorted(importlib.import_module(module).__all__) for module in modules}


@pytest.mark.parametrize("study", STUDIES)
def test_a_two_class_study_gives_what_it_gave(store, study):
    then, now = json.loads(RELEASED.read_text())[study], observe(store, study)
    assert (now["digests"], now["ranking"]) == (then["digests"], then["ranking"])
    # A model that needs annotations was wrongly made the champion.
    assert now["model"] == (
        then["model"].replace("champion", "challenger") if study == "events" else then["model"]
    )
    assert set(now["files"]) >= set(then["files"])
    for key, value in then["answer"].items():
        assert now["answer"][key] == pytest.approx(value, abs=1e-3), key

    # Five bands of age were too wide to match on.
    corrected = ("shortcut", "stratum", "matched") if study == "banded" else ("shortcut",)
    assert list(now["predictions"])[: len(then["predictions"])] == list(then["predictions"])
    for column, values in then["predictions"].items():
        if not column.startswith(corrected):
            assert now["predictions"][column] == pytest.approx(values, abs=1e-3), column
    assert now["metrics"].keys() >= then["metrics"].keys()
    for name, value in then["metrics"].items():
        if not name.startswith(corrected) and not name.endswith(("_low", "_high")):
            assert now["metrics"][name] == pytest.approx(value, abs=1e-3), name


def test_every_public_name_is_still_there():
    for module, names in json.loads(RELEASED.read_text())["names"].items():
        assert set(public_names()[module]) >= set(names)
        for name in names:
            getattr(importlib.import_module(module), name)
