import json
import re
import sys
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.decomposition import PCA
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LinearRegression, LogisticRegression
from sklearn.model_selection import KFold, StratifiedGroupKFold, cross_val_score
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import chestlab
from chestlab import InputError, datasets
from chestlab.balancers import ClassWeight
from chestlab.evaluation import GivenSplit, GroupedKFold, LeaveGroupOut, RepeatedHoldout
from tests.studies.clinic import command, evaluate, pipeline
from tests.support import ROOT, shell

LABELS = np.arange(40) % 2


def test_python_and_the_command_give_equal_numbers(clinic, store):
    frame = clinic.table(LABELS, 3 * LABELS, site=np.arange(40) // 20)
    result = evaluate(frame, confounders=["site"], options={"seed": 2})
    chestlab.train(*command(frame, "dataset.confounders=[site]", "seed=2"))
    assert json.loads(Path("out/metrics.json").read_text()) == result.metrics
    pd.testing.assert_frame_equal(
        pd.read_csv("out/predictions.csv").iloc[:, :6], result.predictions.iloc[:, :6]
    )
    assert (
        json.loads(Path("out/verdict.json").read_text())["beats_shortcut"]
        is result.verdict.beats_shortcut
        is True
    )
    assert (
        result.screener.predict("r1.wav").score
        == chestlab.load_model("out/model", trust=True).predict("r1.wav").score
    )
    assert "<td>" in result._repr_html_()
    assert result.plot_roc()._repr_png_().startswith(b"\x89PNG")


def test_a_notebook_needs_no_tracker_and_leaves_nothing_behind(workspace):
    code = """if True:
        import os, sys, chestlab
        from chestlab import datasets, representations
        from sklearn.linear_model import LogisticRegression
        class Mine(LogisticRegression):
            pass
        pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=Mine())
        dataset = datasets.SimulatedHeart(subjects=16, recordings_per_subject=1)
        result = chestlab.evaluate(pipeline, dataset, metrics={"bootstrap": 20})
        tried = chestlab.compare([result, result]).tried
        print(tried, {"hydra", "mlflow"} & sys.modules.keys(), os.listdir())
        try:
            chestlab.log(result)
        except chestlab.InputError as error:
            print("__main__.Mine" in str(error), ".py file" in str(error), os.listdir())
    """
    assert shell(sys.executable, "-c", code) == "2 set() []\nTrue True []\n"


def test_the_manuals_example_runs(capsys):
    (example,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs/python.md").read_text(), re.S)
    exec(example, {})
    assert "The best of 2 pipelines" in capsys.readouterr().out


def test_an_edit_to_a_notebooks_class_is_not_served_from_the_cache(clinic):
    frame, aurocs = clinic.table(LABELS, 5 * LABELS), []
    for first in (1, 2):
        cell = {"__name__": "notebook"}
        exec(f"class Mine:\n kind = 'vector'\n def extract(self, clip): return clip.samples[{first}:5]", cell)
        aurocs.append(evaluate(frame, pipeline(representation=cell["Mine"]())).metrics["auroc"])
    assert aurocs[0] > 0.95 > 0.75 > aurocs[1]


def test_a_scikit_learn_pipeline_is_seeded_weighted_logged_and_loaded(clinic, store):
    frame = clinic.table(LABELS, 3 * LABELS)
    recipe = pipeline(model=make_pipeline(PCA(3), RandomForestClassifier(5)), balancer=ClassWeight())
    first, again, noise = (
        evaluate(frame, recipe),
        evaluate(frame, recipe),
        evaluate(frame, pipeline(selector=FunctionTransformer(np.zeros_like))),
    )
    assert first.predictions.equals(again.predictions)
    comparison = chestlab.compare([noise, first])
    assert comparison.winner.metrics == first.metrics
    outcome = chestlab.log(comparison)
    assert (outcome.model, len(outcome.ranking), outcome.verdict["tried"]) == ("models:/table@champion", 2, 2)
    assert (
        chestlab.load_model(outcome.model, trust=True).predict("r1.wav").score
        == first.screener.predict("r1.wav").score
    )

    unsaveable = evaluate(
        frame, pipeline(model=make_pipeline(FunctionTransformer(lambda x: x), LogisticRegression()))
    )
    with pytest.raises(InputError, match="could not be loaded again"):
        chestlab.log(unsaveable)
    assert chestlab.log(unsaveable, register=False).model is None


def test_features_and_splits_come_as_arrays_and_the_splitters_serve_scikit_learn(clinic):
    frame = clinic.table(LABELS, 3 * LABELS, subject=np.arange(40) // 4 * 2 + LABELS)
    X, y, groups, cases, splits = chestlab.as_arrays(pipeline(), datasets.Table(frame), jobs=1)
    folds = evaluate(frame).predictions.groupby("fold").case
    assert [set(cases[test]) for _, test in splits] == [set(own) for _, own in folds]
    parts = np.where(groups.astype(int) < 14, "train", "test")
    for cv, by in (
        (splits, None),
        (GroupedKFold(), groups),
        (RepeatedHoldout(repeats=3), groups),
        (GivenSplit(), parts),
        (LeaveGroupOut(), parts),
    ):
        assert cross_val_score(LogisticRegression(), X, y, cv=cv, groups=by, scoring="roc_auc").mean() > 0.9
    assert not any(set(groups[a]) & set(groups[b]) for a, b in GroupedKFold().split(X, y, groups))
    assert evaluate(frame, evaluation=StratifiedGroupKFold(2)).predictions.fold.nunique() == 2


def test_a_mistake_gets_its_cure(clinic):
    frame = clinic.table(LABELS, subject=np.arange(40) // 2, case=np.arange(40))
    for mistake, message in (
        (lambda: pipeline(model=LogisticRegression), r"LogisticRegression\(\)"),
        (lambda: pipeline(model=LinearRegression()), "decision_function or predict_proba"),
        (lambda: chestlab.evaluate(pipeline(), frame), "datasets.Table"),
        (lambda: evaluate(frame, LogisticRegression()), "chestlab.Pipeline"),
        (lambda: evaluate(frame, evaluation="grouped_kfold"), "GroupedKFold"),
        (lambda: evaluate(frame, options={"metrics": {"selct": "f1"}}), "Did you mean 'select'"),
        (lambda: evaluate(frame, options={"metrics": {"select": "auroc/flu"}}), "has no metrics.select"),
        (lambda: chestlab.compare([evaluate(frame), evaluate(frame[2:])]), "differ in their cases"),
    ):
        with pytest.raises(InputError, match=message):
            mistake()
    with pytest.warns(UserWarning, match="ignored"), pytest.raises(InputError, match="on both sides"):
        evaluate(frame, evaluation=KFold(3, shuffle=True, random_state=0))
