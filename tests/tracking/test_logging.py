"""What MLflow's UI is given to show."""

import getpass
import json
import os
import tarfile
import time
from pathlib import Path

import pandas as pd
import pytest

import chestlab
from chestlab.cli import main
from chestlab.datasets import SimulatedCough
from chestlab.tracking import tags
from chestlab.tracking.logged_models import model_of
from chestlab.tracking.runs import Run
from chestlab.tracking.store import open_store
from chestlab.tracking.sweeps import latest_sweep
from chestlab.tracking.system_metrics import watched
from chestlab.tracking.views import opening_view
from tests.support import ROOT, quick

CLINIC = ["dataset=manifest", "dataset.path=clinic.csv", *quick()[1:3], "metrics.bootstrap=50", "jobs=1"]


@pytest.fixture
def clinic():
    """Returns a recording. The first 8 of its 24 subjects are the test part."""
    recordings = SimulatedCough(subjects=24, recordings_per_subject=1, effect=0.5).read().recordings
    rows = [
        f"{own.path},{own.label},{own.subject},{'test' if number < 8 else 'train'},{50 + number},note "
        f"{number}"
        for number, own in enumerate(recordings)
    ]
    Path("clinic.csv").write_text("\n".join(["path,label,subject,split,weight,notes", *rows]))
    return recordings[0].path


def inputs_of(run):
    return {own.tags[0].value: own.dataset for own in run.store.client.get_run(run.id).inputs.dataset_inputs}


def view_of(store, key):
    saved = store.client.get_experiment(store.experiment_id).tags[tags.SAVED_VIEW + key]
    return json.loads(json.loads(saved)["state"])


def test_a_run_has_its_model_data_and_predictions_and_a_version_has_few_tags(store, clinic, workspace):
    outcome = chestlab.train(*CLINIC, "evaluation=given_split", "evaluation.column=split")
    (run,) = latest_sweep(store).children()
    training, testing = inputs_of(run)["training"], inputs_of(run)["testing"]
    assert (training.name, testing.name) == ("clinic.csv (training part)", "clinic.csv (test part)")
    assert [json.loads(part.profile)["cases"] for part in (training, testing)] == [16, 8]
    assert training.digest != testing.digest
    assert json.loads(testing.source) == {"uri": str(workspace / "clinic.csv")}
    schema = {column["name"]: column["type"] for column in json.loads(testing.schema)["mlflow_colspec"]}
    assert {"label": "string", "weight": "double", "notes": "string"}.items() <= schema.items()

    model = model_of(run)
    assert (model.status, model.params["model"]) == ("READY", "logistic")
    measured = {metric.key: (metric.value, metric.dataset_name) for metric in model.metrics}
    assert measured["auroc"] == (run.metrics["auroc"], testing.name)
    assert len(store.client.get_metric_history(run.id, "auroc")) == 1
    screeners = [
        chestlab.load_model(uri) for uri in (model.model_uri, f"runs:/{run.id}/model", outcome.model)
    ]
    assert len({screener.predict(clinic).score for screener in screeners}) == 1

    table = store.client.load_table(store.experiment_id, "predictions.json", [run.id])
    written = pd.read_csv(run.download("predictions.csv", workspace))
    assert list(table.score) == pytest.approx(list(written.score))
    assert run.tags[tags.USER] == getpass.getuser()
    assert run.tags[tags.DESCRIPTION].startswith("none+mfcc+none+logistic on manifest: ")
    assert run.metrics["system/job_memory_usage_megabytes"] > 50

    version = store.client.get_model_version("manifest", "1")
    assert version.source == model.artifact_location
    assert version.tags["auroc"] == f"{run.metrics['auroc']:.3f}"
    assert len(version.tags) <= 10

    other = [
        "dataset=simulated_cough",
        "dataset.subjects=10",
        "dataset.seed=1",
        "evaluation.overlap=distinct",
    ]
    assert main(["evaluate", "--model", model.model_uri, *other, *CLINIC[-2:]]) == 0
    (elsewhere,) = latest_sweep(store).children()
    assert {context: own.name for context, own in inputs_of(elsewhere).items()} == {
        "testing": "simulated_cough"
    }
    tested_on = {metric.dataset_name for metric in model_of(run).metrics if metric.key == "auroc"}
    assert tested_on == {testing.name, "simulated_cough"}


def test_the_view_is_of_the_latest_sweep_and_shows_what_was_swept(store, clinic):
    assert opening_view(store, None) is None
    first = chestlab.train(*CLINIC, "evaluation.folds=2", "model.C=0.1,1", "metrics.select=brier")
    view = view_of(store, "latest")
    assert (view["orderByKey"], view["orderByAsc"]) == ("metrics.`brier`", True)
    assert [name for name in view["selectedColumns"] if name.startswith("params")] == [
        f"params.`{name}`" for name in ("segmenter", "representation", "balancer", "model", "model.C")
    ]
    champion = chestlab.load_model(first.model)
    assert champion.card.verdict == first.verdict and first.verdict["tried"] == 2

    second = chestlab.train(*CLINIC, "evaluation=leaky", "evaluation.folds=2")
    assert model_of(latest_sweep(store).children()[0]) is None
    for reference, sweep in ((None, second), (first.sweep[:6], first)):
        view = view_of(store, opening_view(store, reference))
        found = store.client.search_runs(
            [store.experiment_id], view["searchFilter"], order_by=[view["orderByKey"]]
        )
        assert [run.info.run_name for run in found] == list(sweep.ranking.run)


def test_a_sealed_test_corpus_is_named_only_by_the_run_that_was_tested_on_it(store, clinic):
    other = ["evaluation=cross_corpus", "dataset@evaluation.test=simulated_cough", "evaluation.test.seed=1"]
    other += ["evaluation.test.subjects=8", "evaluation.overlap=distinct", "evaluation.sealed=true"]
    chestlab.train(*CLINIC, *other, "seed=range(1)")
    assert [
        {use: own.name for use, own in inputs_of(run).items()} for run in latest_sweep(store).children()
    ] == [
        {"training": "clinic.csv", "testing": "clinic.csv (out of fold)"},
        {"training": "clinic.csv", "testing": "simulated_cough"},
    ]


def test_the_first_releases_store_gets_a_view():
    with tarfile.open(ROOT / "tests/fixtures/workspace-1.tar.gz") as archive:
        archive.extractall(filter="data")
    view = view_of(store := open_store(), opening_view(store, None))
    assert {"metrics.`matched_auroc`", "params.`model`"} <= set(view["selectedColumns"])
    assert store.client.search_runs([store.experiment_id], view["searchFilter"])


def test_system_metrics_come_while_a_run_works_unless_they_are_turned_off(store, monkeypatch):
    monkeypatch.setenv("MLFLOW_SYSTEM_METRICS_SAMPLING_INTERVAL", "0.01")
    run, name = Run.create(store, "long", {}), "system/cpu_utilization_percentage"
    with watched(run):
        deadline = time.monotonic() + 60
        while name not in run.refreshed().metrics and time.monotonic() < deadline:
            time.sleep(0.01)
    steps = [metric.step for metric in store.client.get_metric_history(run.id, name)]
    assert len(steps) > 1 and steps == list(range(len(steps)))
    monkeypatch.setitem(os.environ, "MLFLOW_ENABLE_SYSTEM_METRICS_LOGGING", "false")
    with watched(quiet := Run.create(store, "quiet", {})):
        pass
    assert not quiet.refreshed().metrics
