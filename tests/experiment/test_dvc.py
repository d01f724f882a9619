import json
import re
import shutil
from pathlib import Path

import yaml

import chestlab
from chestlab.cli import main
from chestlab.experiment.config import compose
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from chestlab.tracking.store import open_store
from tests.support import ROOT, quick, shell, simulated_file


def test_params_yaml_is_the_composed_config_and_every_setting_reruns_a_stage():
    params = yaml.safe_load((ROOT / "params.yaml").read_text())
    assert params == compose([])
    stages = yaml.safe_load((ROOT / "dvc.yaml").read_text())["stages"].values()
    assert params.keys() - {key for stage in stages for key in stage["params"]} == {
        "output",
        "jobs",
        "dask",
        "watch",
    }


def test_init_overwrites_nothing():
    Path("params.yaml").write_text("mine: true")
    assert main(["init", "."]) == 0
    assert Path("params.yaml").read_text() == "mine: true"
    assert Path("conf/model/cnn.yaml").exists()


def test_repro_push_pull_and_an_experiment(workspace, monkeypatch, empty_store):
    assert main(["init", "first"]) == 0
    monkeypatch.chdir("first")
    shutil.copytree(empty_store, "mlruns", dirs_exist_ok=True)
    settings = quick()
    Path("params.yaml").write_text(yaml.safe_dump(compose(settings)))
    shell("dvc", "repro")
    shell("git", "add", ".")
    shell("git", "commit", "--message", "Train")
    shell("dvc", "push")
    assert json.loads(shell("dvc", "status", "--json")).keys() == {"data"}  # which always runs
    (run,) = search(open_store(), {tags.KIND: "train"})[0].children()
    assert (
        run.tags["dvc.hash"]
        == yaml.safe_load(Path("dvc.lock").read_text())["stages"]["data"]["outs"][0]["md5"]
    )

    shell("git", "clone", ".", "../second")
    shell("dvc", "pull", cwd="../second")
    answer = shell(
        "chestlab",
        "predict",
        "--model",
        "models/screener",
        "--format",
        "json",
        simulated_file(),
        cwd="../second",
    )
    assert (
        json.loads(answer)["score"] == chestlab.load_model("models/screener").predict(simulated_file()).score
    )

    said = shell("dvc", "exp", "run", "-S", "model=lda", "-S", "jobs=1")
    assert re.findall(r"Running stage '(\w+)'", said) == ["data", "train"]
    assert (
        type(chestlab.load_model("models/screener").heads[0].classifier.model).__name__
        == "LinearDiscriminantAnalysis"
    )
    assert "brier" in shell("dvc", "metrics", "diff")
    shell("dvc", "plots", "show")
    assert "false_positive_rate" in Path("dvc_plots/index.html").read_text()
