import json
from dataclasses import replace
from pathlib import Path

import mlflow.pyfunc
import numpy as np
import pandas as pd
import pytest
from fastapi.testclient import TestClient
from sklearn.metrics import roc_auc_score

import chestlab
from chestlab import InputError
from chestlab.cli import main
from chestlab.evaluation import Leaky
from chestlab.experiment.config import as_yaml, compose
from chestlab.serving.app import create_app
from chestlab.serving.settings import Settings
from tests.studies.clinic import Fussy, command, evaluate, pipeline
from tests.support import QUICK, simulated_file

LUNGS = np.resize(["normal", "Normal", "cas", "das", "poor", "other"], 72)
CLASSES = ["normal", {"adventitious": ["cas", "das"]}, "poor"]


def lungs(clinic, **columns):
    return clinic.table(LUNGS, [4 * np.isin(LUNGS, ["cas", "das"]), 4 * (LUNGS == "poor")], **columns)


def valves(clinic):
    first, second = np.arange(60) % 2, np.arange(60) // 2 % 2
    answers = {"AS": np.where(first, "yes", "no"), "MR": np.where(np.arange(60) < 48, second.astype(str), "")}
    return clinic.table(first, [7 * first, 7 * second], **answers).drop(columns="label")


def predicted(capsys, *arguments):
    capsys.readouterr()
    assert main(["predict", "--trust", "--model", "out/model", "--format", "json", *arguments]) == 0
    return [json.loads(line) for line in capsys.readouterr().out.splitlines()]


def served(file, **fields):
    client = TestClient(
        create_app(chestlab.load_model("out/model", trust=True), Settings()), "http://localhost"
    )
    return client.post("/predict", files={"file": (file, Path(file).read_bytes())}, data=fields)


def test_several_classes_from_the_sheet_to_the_server(clinic, store, capsys):
    chestlab.train(
        *command(
            lungs(clinic),
            "dataset.classes=[normal,{adventitious:[cas,das]},poor]",
            "balancer=smote",
            "balancer.neighbours=2",
        )
    )
    rows, metrics = pd.read_csv("out/predictions.csv"), json.loads(Path("out/metrics.json").read_text())
    scores = rows[["score_normal", "score_adventitious", "score_poor"]]
    assert rows.label_name.value_counts().to_dict() == {"normal": 24, "adventitious": 24, "poor": 12}
    np.testing.assert_allclose(rows.score, 1 - rows.score_normal)
    assert metrics["auroc"] == pytest.approx(roc_auc_score(rows.label, scores, multi_class="ovr"))
    assert metrics["accuracy"] == (rows.predicted_name == rows.label_name).mean() > 0.85
    assert metrics["shortcut_auroc/poor"] < 0.8 < metrics["auroc/poor_low"] + 0.1
    assert json.loads(Path("out/audit.json").read_text())["n_positive"] == 36

    (answer,) = predicted(capsys, "r4.wav")
    assert (answer["label_name"], list(answer["scores"])) == ("poor", ["normal", "adventitious", "poor"])
    assert served("r4.wav").json() == answer
    assert main(["predict", "--trust", "--model", "out/model", "r4.wav"]) == 0
    assert "score_adventitious" in capsys.readouterr().out


def test_findings_from_the_sheet_to_the_server(clinic, store, capsys):
    chestlab.train(*command(valves(clinic), "dataset.findings=[AS,MR]"))
    rows, metrics = pd.read_csv("out/predictions.csv"), json.loads(Path("out/metrics.json").read_text())
    known = rows.dropna(subset="label_MR")
    assert (len(rows), len(known), rows.predicted_MR.count()) == (60, 48, 60)
    assert metrics["auroc/MR"] == pytest.approx(roc_auc_score(known.label_MR, known.score_MR))
    assert metrics["auroc"] == pytest.approx((metrics["auroc/AS"] + metrics["auroc/MR"]) / 2, rel=1e-9)
    assert metrics["auroc"] > 0.95
    assert json.loads(Path("out/audit.json").read_text())["labels"] == {"AS": 30, "MR": 24}
    answers = predicted(capsys, "r0.wav", "r2.wav", "r3.wav")
    assert [answer["label_name"] for answer in answers] == ["no finding", "MR", "AS + MR"]
    assert served("r3.wav").json() == answers[2]
    plain = mlflow.pyfunc.load_model("out/model").predict({"audio": [Path("r3.wav").read_bytes()]})
    assert (plain.score_MR[0], plain.verdict[0]) == (
        answers[2]["scores"]["MR"],
        answers[2]["verdict"]["advice"],
    )


def test_the_dvc_stages_take_several_classes_of_combined_corpora(store):
    small = "subjects:10,recordings_per_subject:1,prevalence:0.5"
    parts = [
        f"{{dataset:simulated_cough,{small},classes:[{{well:healthy}},{{coughing:ill}}]}}",
        f"{{dataset:simulated_heart,{small},classes:[{{well:absent}},{{murmur:present}}]}}",
    ]
    settings = [
        "dataset=combined",
        f"dataset.parts=[{','.join(parts)}]",
        "dataset.classes=[well,coughing,murmur]",
    ]
    usual = [override for override in QUICK if not override.startswith("dataset")]
    Path("params.yaml").write_text(as_yaml(compose([*settings, *usual])))
    assert [main(["stage", name]) for name in ("data", "segment", "features", "train")] == [0] * 4
    metrics = json.loads(Path("reports/metrics.json").read_text())
    assert [metrics[f"n_cases/{name}"] for name in ("well", "coughing", "murmur")] == [10, 5, 5]
    assert list(chestlab.load_model("models/screener").predict(simulated_file()).scores) == [
        "well",
        "coughing",
        "murmur",
    ]


def test_events_of_several_classes_are_each_named(clinic):
    frame = clinic.table(np.zeros(12, int), annotations="events.txt")
    Path("events.txt").write_text("0.0\t0.05\tnormal\n0.1\t0.2\twheeze\n0.2\t0.3\tcrackle\n")
    recipe = pipeline(segmenter=chestlab.segmenters.Annotations())
    result = evaluate(frame, recipe, unit="event", classes=["normal", "wheeze", "crackle"])
    audio = chestlab.read_audio("r0.wav")
    events = result.screener.predict(
        chestlab.Audio(audio.samples, 4000, annotations=(chestlab.Event(0.1, 0.2),) * 2)
    ).as_json()["events"]
    assert result.metrics["n_cases"] == 36
    assert [(event["label_name"] in event["scores"], len(event["scores"])) for event in events] == [
        (True, 3)
    ] * 2


def test_events_in_context_are_served_as_they_were_evaluated(clinic):
    frame = clinic.table(np.zeros(12, int), annotations="events.txt")
    Path("events.txt").write_text("0.0\t0.05\tnormal\n0.1\t0.2\twheeze\n0.2\t0.3\twheeze\n")
    recipe = pipeline(segmenter=chestlab.segmenters.Annotations(), pooling="context")
    trained = evaluate(frame[:8], recipe, unit="event", positive="wheeze").screener
    rows = evaluate(frame[8:], trained, unit="event", positive="wheeze").predictions
    audio = replace(chestlab.read_audio("r8.wav"), annotations=chestlab.audio.read_annotations("events.txt"))
    served = trained.predict(audio).event_scores
    assert list(rows.score[rows.case.str.startswith("r8@")]) == pytest.approx(served)
    assert replace(trained, pooling="mean").predict(audio).event_scores != pytest.approx(served)


def test_unscored_cases_and_the_leaky_design_take_several_classes(clinic):
    frame = lungs(clinic, failing=np.arange(72) < 3)
    result = evaluate(frame, pipeline(segmenter=Fussy(), pooling="max"), classes=CLASSES)
    assert result.task.confusion(result.predictions)["no score"].to_dict() == {
        "normal": 2,
        "adventitious": 1,
        "poor": 0,
    }
    assert [label.get_text() for label in result.plot_confusion_matrix().axes[0].get_yticklabels()][::2] == [
        "normal",
        "poor",
    ]
    assert evaluate(frame, evaluation=Leaky(folds=3), classes=CLASSES).verdict.beats_shortcut is None


def test_a_question_that_cannot_be_asked_gets_its_cure(clinic):
    sounds, hearts = lungs(clinic), valves(clinic)
    for frame, settings, message in (
        (sounds[:20], {"classes": CLASSES}, "'poor' has 3 subject.*evaluation.folds=3"),
        (sounds, {"classes": ["normal", "stridor", "poor"]}, "'stridor' has 0 subject"),
        (sounds, {"classes": ["normal", "porr"]}, "Did you mean 'poor'"),
        (sounds, {"classes": ["normal"]}, "two or more"),
        (sounds, {"classes": ["cas", {"any": ["cas", "das"]}]}, "'cas' is in two"),
        (sounds, {"classes": CLASSES, "positive": "cas"}, "two tasks"),
        (hearts, {"findings": ["AS", "MS"]}, "'MS', which is not a column"),
        (hearts.assign(MR="mild"), {"findings": ["AS", "MR"]}, r"'MR' of r\d+.wav is 'mild'"),
        (hearts.assign(MR="no"), {"findings": ["AS", "MR"]}, "only one class, 'no MR'"),
        (hearts, {"findings": ["AS", "MR"], "evaluation": Leaky()}, "no place for several findings"),
    ):
        with pytest.raises(InputError, match=message):
            evaluate(frame, **settings)


def aged(clinic, sound):
    labels = np.arange(160) % 2
    years = np.round(np.random.default_rng(1).normal(45 + 12 * labels, 10))
    return clinic.table(
        labels, sound(labels, years), age=years, fever=np.resize(["yes", "no", "no", "no", ""], 160)
    )


def test_a_sound_that_only_tells_the_age_adds_nothing_to_it(clinic):
    result = evaluate(aged(clinic, lambda labels, years: (years - 50) / 5), covariates=["age"])
    assert min(result.metrics["audio_auroc"], result.metrics["covariates_auroc"]) > 0.7
    assert result.metrics["added_auroc_low"] < 0 < result.metrics["added_auroc_high"]
    assert "The sound is not shown to add anything to age" in str(result.verdict)
    assert result.verdict.beats_shortcut is False


def test_covariates_from_the_sheet_to_the_server(clinic, store, capsys):
    frame = aged(clinic, lambda labels, years: 2.5 * labels)
    chestlab.train(*command(frame, "dataset.covariates=[age,fever]"))
    assert "The sound adds to age, fever" in capsys.readouterr().out
    metrics = json.loads(Path("out/metrics.json").read_text())
    assert metrics["audio_auroc"] == pytest.approx(evaluate(frame).metrics["auroc"])
    assert metrics["added_auroc"] == pytest.approx(metrics["auroc"] - metrics["covariates_auroc"])

    young, old, unknown = (
        predicted(capsys, "r0.wav", "--covariate", "fever=1", *age)[0]
        for age in (["--covariate", "age=25"], ["--covariate", "Age=75"], [])
    )
    assert young["score"] < unknown["score"] < old["score"]
    assert ["age is missing" in warning for warning in unknown["warnings"]] == [True]
    assert served("r0.wav", age="75", fever="yes").json() == old
    assert served("r0.wav", age="old").status_code == 422
    row = pd.DataFrame({"audio": [Path("r0.wav").read_bytes()], "age": "75", "fever": "yes"})
    assert mlflow.pyfunc.load_model("out/model").predict(row).score[0] == old["score"]
    Path("new.csv").write_text("path,age,fever\nr0.wav,75,yes\n")
    assert predicted(capsys, "--manifest", "new.csv")[0]["score"] == old["score"]
    assert main(["predict", "--trust", "--model", "out/model", "r0.wav", "--covariate", "ages=3"]) == 2
    assert "Did you mean 'age'" in capsys.readouterr().err
    with pytest.raises(InputError, match="one is '54y'"):
        evaluate(frame.assign(age=["54y", *frame.age[1:]]), covariates=["age"])
