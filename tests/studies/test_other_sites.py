"""Testing a finished model, judging someone's scores, and adapting."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import soundfile
from sklearn.metrics import roc_auc_score

import chestlab
from chestlab import InputError, datasets
from chestlab.cli import main
from chestlab.screener.card import Seen
from chestlab.screener.storage import save_screener
from tests.studies.clinic import data, evaluate, kinds

LABELS = np.arange(60) % 2


@pytest.fixture
def home(clinic):
    frame = clinic.table(LABELS, 4 * LABELS)
    return frame, evaluate(frame)


def read(name):
    return json.loads(Path("out", name).read_text())


def test_a_registered_model_is_tested_and_then_adapted_at_a_new_site(clinic, home, store, capsys):
    uri = chestlab.log(home[1]).model
    clinic.table(LABELS, 4 * LABELS - 4).to_csv(
        "leeds.csv", index=False
    )  # the ranking holds, and the threshold fails
    assert main(["evaluate", "--trust", "--model", uri, *data("leeds.csv"), "dataset.name=leeds"]) == 0
    rows, before = pd.read_csv("out/predictions.csv"), read("metrics.json")
    np.testing.assert_allclose(
        rows.score, [home[1].screener.predict(f"{case}.wav").score for case in rows.case], atol=1e-6
    )
    assert before["auroc"] > 0.95 > 0.3 > before["sensitivity"]
    assert (
        read("verdict.json")["beats_shortcut"],
        Path("out/report.html").exists(),
        Path("out/model").exists(),
    ) == (True, True, False)
    version_tags = store.client.get_model_version("table", "1").tags
    assert ["leeds" in key for key in version_tags if key.startswith("chestlab.tested_on.")] == [True]

    assert (
        main(["adapt", "--trust", "--model", uri, *data("leeds.csv"), "dataset.name=leeds", "model=lda"]) == 0
    )
    assert "fits no model, so it does not use model" in capsys.readouterr().out
    after, adapted = read("metrics.json"), chestlab.load_model("models:/leeds@champion", trust=True)
    assert after["before_sensitivity"] == before["sensitivity"]
    assert min(after["sensitivity"], after["specificity"]) > 0.85
    np.testing.assert_array_equal(*(s.heads[0].classifier.model.coef_ for s in (adapted, home[1].screener)))
    assert "Only its calibration" in Path("out/model_card.md").read_text()


def test_too_few_cases_to_adapt_on_are_refused_or_warned_of(clinic, home):
    frame = clinic.table(LABELS[:20], 4 * LABELS[:20])
    with pytest.raises(InputError, match="too few cases to adapt on"):
        chestlab.adapt(home[1].screener, datasets.Table(frame[:8]), jobs=1)
    assert "few_cases_to_adapt" in kinds(
        chestlab.adapt(home[1].screener, datasets.Table(frame), jobs=1).verdict
    )


def test_adapting_does_not_hide_that_the_first_training_audio_is_unknown(clinic, home):
    local, new = (clinic.table(LABELS[:20], 4 * LABELS[:20]) for _ in range(2))
    adapted = chestlab.adapt(replace(home[1].screener, seen=Seen()), datasets.Table(local), jobs=1).screener
    save_screener(adapted, Path("adapted"))
    adapted = chestlab.load_model("adapted", trust=True)
    assert "training_data_unknown" in kinds(evaluate(new, adapted).verdict)
    assert {"training_data_unknown", "trained_on_test"} <= kinds(evaluate(local, adapted).verdict)


def test_a_model_notices_its_training_audio_its_subjects_and_other_kinds_of_audio(clinic, home):
    frame, screener = home[0], home[1].screener
    new = clinic.table(LABELS[:30], 4 * LABELS[:30])
    assert kinds(evaluate(new, screener).verdict) == set()

    Path("renamed.wav").write_bytes(Path("r0.wav").read_bytes())
    mixed = evaluate(new.replace({"path": {"r60.wav": "renamed.wav"}}), screener)
    assert (mixed.metrics["n_cases"], kinds(mixed.verdict)) == (29, {"trained_on_test"})
    assert evaluate(frame, screener).verdict.beats_shortcut is None

    again = new.assign(subject=frame.subject[:30])
    assert kinds(evaluate(again, screener).verdict) == {"subject_ids_seen"}
    assert kinds(evaluate(again, screener, options={"overlap": "distinct"}).verdict) == set()

    for path in new.path:
        soundfile.write(path, np.tile(soundfile.read(path)[0], 6), 8000)
    (warning,) = evaluate(new, screener).verdict.warnings
    assert ("outside its length" in warning, "sample rate 4000 Hz, and not 8000" in warning) == (True, True)


def test_a_model_of_several_classes_asks_its_own_question_in_its_own_order(clinic):
    labels = np.resize(["normal", "wheeze", "crackle"], 45)
    first, second = (
        clinic.table(labels, [5 * (labels == "wheeze"), 5 * (labels == "crackle")]) for _ in range(2)
    )
    screener = evaluate(first, classes=["normal", "wheeze", "crackle"]).screener
    for settings in ({}, {"classes": ["normal", "crackle", "wheeze"]}):
        assert evaluate(second, screener, **settings).metrics["accuracy"] > 0.9
    assert "class_not_tested" in kinds(evaluate(second[labels != "wheeze"], screener).verdict)
    with pytest.raises(InputError, match="model's classes are normal, wheeze, crackle"):
        evaluate(second, screener, classes=["normal", "wheeze"])


def test_anyones_scores_are_judged_and_leaving_out_the_worst_gains_nothing(clinic, store):
    frame = clinic.table(LABELS)
    frame.to_csv("clinic.csv", index=False)
    scores = pd.DataFrame(
        {"path": "C:\\paper\\" + frame.path, "score": np.random.default_rng(0).normal(2.5 * LABELS - 9)}
    )
    scores.to_csv("paper.csv", index=False)
    assert main(["evaluate", "--scores", "paper.csv", *data("clinic.csv")]) == 0
    whole = read("metrics.json")
    assert whole["auroc"] == pytest.approx(roc_auc_score(LABELS, scores.score))
    assert (whole["sensitivity"] > 0.7, "brier" in whole, read("verdict.json")["beats_shortcut"]) == (
        True,
        False,
        True,
    )

    best = scores.loc[(scores.score - scores.score.median()).mul(2 * LABELS - 1).nlargest(54).index]
    trimmed = evaluate(frame, best)
    assert (trimmed.metrics["n_unscored"], trimmed.metrics["auroc"] < whole["auroc"]) == (6, True)


def test_a_faulty_table_of_scores_names_the_fault(clinic):
    frame = clinic.table(LABELS[:12])
    scores = pd.DataFrame({"case": frame.subject, "score": 0.5})
    for table, message in (
        (scores.replace("r3", "r33"), "'r33'.*not among"),
        (scores.replace("r3", "r4"), "repeats the case 'r4'"),
        (scores.assign(score="high"), "the score 'high'"),
        (scores.rename(columns={"case": "who"}), "case or path"),
        (scores.rename(columns={"score": "p"}), "no column 'score'"),
    ):
        with pytest.raises(InputError, match=message):
            evaluate(frame, table)
