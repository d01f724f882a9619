import json
import shutil
import sys
from pathlib import Path

import pandas as pd
import pytest
from sklearn.metrics import roc_auc_score

import chestlab
from chestlab.cli import main
from chestlab.errors import DISCLAIMER
from chestlab.experiment.config import compose
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from chestlab.tracking.store import open_store
from tests.support import ROOT, quick, shell, simulated_file

CHAMPION = "models:/simulated_cough@champion"


def runs_of(store):
    return {run.name: run for run in search(store, {tags.KIND: "train"})[-1].children()}


def aliases(store):
    return {
        name: int(version)
        for name, version in store.client.get_registered_model("simulated_cough").aliases.items()
    }


def test_a_sweep_is_tracked_ranked_and_registered(store, capsys):
    shell("git", "init", "--quiet")
    shell("git", "commit", "--allow-empty", "--message", "Start")
    assert main(["train", "-m", *quick("balancer=none,smote", "model=logistic,lda", "output=out")]) == 0
    runs = runs_of(store)
    assert set(runs) == {f"none+mfcc+{b}+{m}" for b in ("none", "smote") for m in ("logistic", "lda")}
    best = max(sorted(runs.values(), key=lambda run: run.name), key=lambda run: run.metrics["matched_auroc"])
    version = store.client.get_model_version_by_alias("simulated_cough", "champion")
    assert version.run_id == best.id
    assert DISCLAIMER in version.description
    assert "simulated data" in version.description

    run = runs["none+mfcc+smote+lda"]
    assert {
        "model": "lda",
        "balancer": "smote",
        "balancer.neighbours": "5",
        "dataset": "simulated_cough",
    }.items() <= run.params.items()
    assert run.tags[tags.COMMIT] == shell("git", "rev-parse", "HEAD").strip()
    assert len(store.client.get_metric_history(run.id, "by_fold/auroc")) == 3
    used = store.client.get_run(run.id).inputs.dataset_inputs
    assert {own.dataset.name: own.dataset.digest for own in used} == dict.fromkeys(
        ["simulated_cough", "simulated_cough (out of fold)"], run.tags[tags.DATA]
    )
    plots = {Path(file.path).name for file in store.client.list_artifacts(run.id, "plots")}
    assert plots >= {
        "roc.png",
        "precision_recall.png",
        "calibration.png",
        "confusion_matrix.png",
        "folds.png",
    }
    (sweep,) = search(store, {tags.KIND: "train"})
    assert sweep.metrics["corrected_matched_auroc_low"] < sweep.metrics["corrected_matched_auroc_high"]
    assert json.loads(sweep.download("audit.json", Path()).read_text())["n_subjects"] == 24

    metrics, rows = json.loads(Path("out/metrics.json").read_text()), pd.read_csv("out/predictions.csv")
    assert list(rows)[:5] == ["case", "subject", "fold", "label", "score"]
    assert metrics["auroc"] == pytest.approx(roc_auc_score(rows.label, rows.score)) == best.metrics["auroc"]
    assert DISCLAIMER in capsys.readouterr().out


def test_the_champion_scores_alike_everywhere_even_after_a_move(store, workspace, monkeypatch, capsys):
    chestlab.train(*quick("output=out"))
    audio = shutil.copy(simulated_file(), workspace / "tos é.WAV")
    expected = chestlab.load_model("out/model").predict(audio).score
    (moved := workspace / "moved here").mkdir()
    shutil.move("mlruns", moved)
    monkeypatch.chdir(moved)

    capsys.readouterr()
    assert main(["predict", "--model", CHAMPION, "--format", "json", str(audio), "nowhere.wav"]) == 1
    scored, missing = map(json.loads, capsys.readouterr().out.splitlines())
    assert (scored["file"], scored["status"], scored["score"]) == (str(audio), "ok", expected)
    assert (missing["status"], missing["score"], missing["label"]) == ("missing", None, None)
    (run,) = runs_of(open_store()).values()
    assert run.download("plots/roc.png", moved).stat().st_size > 1000

    plain = (
        f"import mlflow; model = mlflow.pyfunc.load_model({CHAMPION!r}); "
        f"print(model.predict({{'audio': [open({str(audio)!r}, 'rb').read()]}}).score[0])"
    )
    assert (
        float(shell(sys.executable, "-c", plain, MLFLOW_TRACKING_URI="sqlite:///mlruns/mlflow.db"))
        == expected
    )


def test_predict_takes_a_folder_or_a_manifest(store, capsys):
    chestlab.train(*quick("output=out"))
    folder = simulated_file().parent
    capsys.readouterr()
    assert main(["predict", "--model", "out/model", "--format", "csv", str(folder)]) == 0
    assert len(capsys.readouterr().out.splitlines()) == 1 + 48
    Path("new.csv").write_text("file,subject\ns001_1.wav,s001\ns001_2.wav,s001\n")
    layout = ["--set", "dataset.columns.path=file", "--set", f"dataset.root={folder}"]
    assert main(["predict", "--model", "out/model", "--manifest", "new.csv", *layout]) == 0
    table = capsys.readouterr().out
    score = chestlab.load_model("out/model").predict_case(sorted(folder.glob("s001_*.wav"))).score
    assert table.splitlines()[1].split()[:3] == ["s001", "ok", f"{score:.3f}"]
    assert DISCLAIMER in table


def test_the_title_is_won_only_on_the_same_data_and_folds(store, capsys):
    def after(*overrides):
        chestlab.train(*quick(*overrides))
        return aliases(store), capsys.readouterr().out

    weak = ("model=random_forest", "model.n_estimators=1", "+model.min_samples_split=99")  # cannot split
    assert after(*weak)[0] == {"champion": 1}
    assert after()[0] == {"champion": 2}
    held, said = after(*weak)
    assert (held, "does not beat" in said) == ({"champion": 2, "challenger": 3}, True)
    held, said = after("dataset.effect=5")
    assert (held, "the data changed" in said) == ({"champion": 2, "challenger": 4}, True)
    held, said = after("seed=1")
    assert (held, "the folds changed" in said) == ({"champion": 2, "challenger": 5}, True)


def test_a_leaky_run_is_tagged_warned_about_and_never_registered(store, capsys):
    assert chestlab.train(*quick("evaluation=leaky", "balancer=ros")).model is None
    (run,) = runs_of(store).values()
    assert run.tags[tags.LEAKY] == "true"
    assert "inflated" in capsys.readouterr().out
    assert not store.client.search_registered_models()


def test_a_failed_job_is_marked_an_unfit_pair_is_skipped_and_the_sweep_goes_on(store, capsys):
    command = [
        "train",
        "-m",
        *quick("balancer=class_weight,none", "model=knn,logistic", "pooling=mean,median"),
    ]
    assert main(command) == 1
    said, runs = capsys.readouterr().out, runs_of(store)
    assert "skipped  none+mfcc+class_weight+knn pooling=mean: the model accepts no weights" in said
    assert sorted(run.status for run in runs.values()) == ["FAILED"] * 4 + ["FINISHED"] * 3
    assert "pooling cannot be 'median'" in runs["none+mfcc+none+knn pooling=median"].tags[tags.ERROR]
    assert aliases(store) == {"champion": 1}


def test_the_cnns_curves_are_logged(store):
    chestlab.train(*quick("representation=tensor", "model=cnn", "model.epochs=3"))
    (run,) = runs_of(store).values()
    for curve in ("train_loss", "validation_loss", "fold2/validation_loss"):
        assert len(store.client.get_metric_history(run.id, curve)) == 3


def test_a_forest_run_never_imports_torch_and_two_cores_give_one_cores_predictions(store):
    def predictions(jobs):
        overrides = quick(
            "representation=gemaps",
            "model=random_forest",
            "model.n_estimators=20",
            f"jobs={jobs}",
            "output=out",
        )
        script = f"import sys, chestlab; chestlab.train(*{overrides}); assert 'torch' not in sys.modules"
        shell(sys.executable, "-c", script)
        shutil.rmtree(".chestlab/cache")
        return Path("out/predictions.csv").read_text()

    assert predictions(1) == predictions(2)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("trian", "Did you mean 'train'"),
        ("list modle", "Did you mean 'model'"),
        ("train model=random_forrest", "Did you mean 'random_forest'"),
        ("train -m model=lda,lad", "Did you mean 'lda'"),
        ("train modle=lda", "Did you mean 'model'"),
        ("train model.n_estimator=5", "Did you mean 'model.n_estimators'"),
        ("train +model.n_estimator=5", "Did you mean 'n_estimators'"),
        ("train model=lda,svm", "Add -m"),
        ("train cnn", "KEY=VALUE"),
        ("train model=[", "cannot be used"),
        ("train seed=abc", "whole number"),
        ("train metrics.select=auc", "Did you mean 'auroc'"),
        ("train balancer=class_weight model=knn", "accepts no weights"),
        ("train dataset=manifest dataset.path=clínica(1).csv", "clínica(1).csv"),
        ("train dataset=clinic.csv", "dataset=manifest dataset.path=clinic.csv"),
        ("train dataset.path=clinic.csv", "dataset=manifest dataset.path=clinic.csv"),
        ("train dataset.classes=[healthy,ill] dataset.positive=healthy", "two tasks"),
        ("evaluate --scores a.csv --model b dataset=manifest", "not both"),
        ("train dataset=covid19_cough dataset.root=nowhere", "chestlab fetch covid19_cough"),
        ("train dataset.subjects=20 dataset.confounding=1 jobs=1", "cannot be told apart"),
        ("predict --model nowhere a.wav", "no model folder"),
        ("predict --model models:/nothing@champion a.wav", "chestlab train"),
        ("report", "chestlab train"),
    ],
)
def test_a_mistake_gets_its_cure_before_any_features(store, capsys, arguments, message):
    assert main(arguments.split()) == 2
    assert message in capsys.readouterr().err
    assert not Path(".chestlab/cache/features").exists()


def test_output_replaces_an_earlier_run_and_never_a_users_files(store, capsys):
    Path("mine/plots").mkdir(parents=True)
    assert main(["train", *quick("output=mine")]) == 2
    assert "would be lost" in capsys.readouterr().err
    chestlab.train(*quick("output=out"))
    Path("out/notes.txt").write_text("mine")
    chestlab.train(*quick("output=out", "evaluation=leaky"))
    assert Path("out/notes.txt").exists()
    assert not Path("out/model_card.md").exists()
    Path("out/plots/mine.png").write_text("mine")
    Path("report.html").write_text("mine")
    for command in (["train", *quick("output=out")], ["report"]):
        assert main(command) == 2
        assert "--overwrite" in capsys.readouterr().err
    assert Path("out/plots/mine.png").exists()


def test_configs_from_before_a_setting_take_it_with_no_plus():
    Path("conf/dataset").mkdir(parents=True)
    Path("conf/dataset/old.yaml").write_text(
        "_target_: chestlab.datasets.Manifest\npositive: ill\ncolumns: {}"
    )
    lines = (ROOT / "conf/config.yaml").read_text().splitlines(keepends=True)
    Path("conf/config.yaml").write_text("".join(line for line in lines if "costs:" not in line))
    config = compose(
        ["dataset=old", "dataset.classes=[a,b]", "dataset.columns.alias=id", "threshold.costs=[1,5]"]
    )
    assert (config["dataset"]["classes"], config["dataset"]["positive"]) == (["a", "b"], None)
    assert (config["dataset"]["columns"], config["threshold"]["costs"]) == ({"alias": "id"}, [1, 5])


def test_list_describes_every_option(capsys):
    assert main(["list"]) == 0
    options = [
        line.split(maxsplit=1) for line in capsys.readouterr().out.splitlines() if line.startswith(" ")
    ]
    assert ["smote", "Add points between minority segments and their neighbours"] in options
    assert [option for option in options if len(option) < 2] == []
