"""What earlier releases stored must open whole. The archives hold simulated data, and never change."""

import json
import tarfile
from pathlib import Path

import mlflow.pyfunc
import pytest

import chestlab
from chestlab.cli import main
from chestlab.datasets import SimulatedCough
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from chestlab.tracking.store import open_store
from tests.support import ROOT


@pytest.fixture(params=[f"workspace-{number}.tar.gz" for number in (1, 2, 3, 4, 5)])
def expected(request):
    with tarfile.open(ROOT / "tests/fixtures" / request.param) as archive:
        archive.extractall(filter="data")
    return json.loads(Path("expected.json").read_text())


def test_stored_models_give_their_scores(expected):
    assert len(expected["scores"]) == 1 + len(list(Path("models").iterdir())) >= 5
    for reference, score in expected["scores"].items():
        assert chestlab.load_model(reference).predict(expected["audio"]).score == pytest.approx(
            score, abs=1e-3
        )
    answer = mlflow.pyfunc.load_model("models/screener").predict(
        {"audio": [Path(expected["audio"]).read_bytes()]}
    )
    assert answer.score[0] == pytest.approx(expected["scores"]["models/screener"], abs=1e-3)


def test_stored_runs_can_be_reported_and_stored_stages_continued(expected, workspace):
    assert main(["report"]) == 0
    assert "mfcc_frames" in Path("report.html").read_text()
    assert main(["stage", "train"]) == 0
    oldest, *_, newest = (sweep.children()[0] for sweep in search(open_store(), {tags.KIND: "train"}))
    assert oldest.download("plots/roc.png", workspace).exists()
    assert newest.tags[tags.DATA] == oldest.tags[tags.DATA]
    assert newest.metrics["brier"] == pytest.approx(oldest.metrics["brier"], abs=1e-3)


def test_a_stored_model_can_be_tested_on_new_data(expected):
    screener = chestlab.load_model("models/forest")
    dataset = SimulatedCough(subjects=10, recordings_per_subject=1, seed=1)
    result = chestlab.evaluate(screener, dataset, jobs=1, cache="cache", metrics={"bootstrap": 20})
    case = result.predictions.iloc[0]
    (file,) = Path("cache").rglob(f"{case.case}_1.wav")
    assert case.score == pytest.approx(screener.predict(file).score)
    assert result.verdict.warns_of("training_data_unknown") == (screener.card.verdict is None)
