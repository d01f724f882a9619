import json
import tarfile
from pathlib import Path

import pytest
from mlflow.artifacts import download_artifacts

import chestlab
from chestlab.tracking.store import open_store
from tests.support import ROOT, quick, simulated_file
from tests.tracking.checks import collect_every_run


def test_new_and_old_versions_outlive_their_runs():
    with tarfile.open(ROOT / "tests/fixtures/workspace-2.tar.gz") as archive:
        archive.extractall(filter="data")
    expected = json.loads(Path("expected.json").read_text())
    old = {uri: score for uri, score in expected["scores"].items() if uri.startswith("models:/")}
    new = chestlab.train(*quick("dataset.name=new")).model
    score = chestlab.load_model(new).predict(simulated_file()).score

    collect_every_run(store := open_store(), store.uri)
    assert old and not list(Path("mlruns").rglob("predictions.csv"))
    assert chestlab.load_model(new).predict(simulated_file()).score == score
    for uri, score in old.items():
        assert chestlab.load_model(uri).predict(expected["audio"]).score == pytest.approx(score, abs=1e-3)
    version = store.client.search_model_versions("name != 'new'")[0]
    source = store.client.get_model_version_download_uri(version.name, version.version)
    assert Path(download_artifacts(source), "MLmodel").exists()  # as plain MLflow finds it
