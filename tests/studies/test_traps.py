"""Ways to an inflated figure, none of which may pass without a word. benchmarks/verdict.py has the rates."""

import json
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy.special import expit

import chestlab
from chestlab import datasets
from chestlab.cli import main
from chestlab.evaluation import Comparison, GroupedKFold
from chestlab.experiment import training_job
from chestlab.segmenters import HeartNet
from tests.studies.clinic import Fussy, command, evaluate, kinds, pipeline

LABELS = np.arange(200) % 2


def scored(frame, scores, **settings):
    return evaluate(frame, pd.DataFrame({"case": frame.subject, "score": scores}), **settings)


def rescored(result, scores):
    rows = result.predictions.assign(score=scores, predicted=(scores > 0.5) * 1.0)
    statistics = result.task.statistics(rows)
    return replace(
        result, predictions=rows, metrics=result.metrics | {k: s.value for k, s in statistics.items()}
    )


def test_the_luckiest_of_many_runs_is_corrected_and_does_not_beat_the_shortcut(clinic, store):
    holder, rng = evaluate(clinic.table(LABELS)), np.random.default_rng(0)
    labels = holder.predictions.label.to_numpy()
    runs = [rescored(holder, rng.random(200)) for _ in range(30)]
    comparison = chestlab.compare(runs)
    assert comparison.winner.metrics["auroc"] > 0.57
    assert comparison.verdict.beats_shortcut is False
    for name in ("auroc", "sensitivity", "specificity"):
        assert comparison.corrected[name].low < 0.5 < comparison.corrected[name].high

    modest = rescored(holder, expit(rng.normal(size=200) + 0.85 * labels))
    assert modest.verdict.beats_shortcut is True
    assert Comparison([modest], pruned=10_000).verdict.beats_shortcut is False


def test_a_trial_that_was_lucky_on_the_folds_that_prune_is_corrected_on_the_others(clinic):
    result = evaluate(clinic.table(LABELS))
    rows, noise = result.predictions, np.random.default_rng(0).normal(size=200)
    lucky = rescored(result, expit(noise + 4 * (rows.label - 0.5) * (rows.fold < 2)))
    assert lucky.metrics["auroc"] > 0.7
    assert Comparison([lucky], pruned=20).corrected["auroc"].value == pytest.approx(0.5, abs=0.1)


def test_one_matched_pair_decides_nothing_and_makes_no_champion(clinic, store):
    labels = LABELS[:100]
    sites = np.where(np.arange(100) < 2, "both", np.where(labels, "ward", "street"))
    result = evaluate(clinic.table(labels, site=sites), confounders=["site"])
    assert (result.metrics["n_matched_pairs"], result.verdict.beats_shortcut) == (1, None)
    assert result.metrics["matched_auroc_high"] - result.metrics["matched_auroc_low"] > 0.9
    assert "few_matched_pairs" in kinds(result.verdict)
    assert chestlab.log(result).model == "models:/table@challenger"


def test_a_score_that_is_a_confounder_or_a_technical_property_earns_nothing(clinic):
    labels = np.arange(400) % 2
    years = np.round(np.random.default_rng(0).normal(45 + 15 * labels, 12), 1)
    frame = clinic.table(labels, age=years)
    result = scored(frame, years / 200, confounders=["age"])
    assert result.metrics["auroc"] == pytest.approx(result.metrics["shortcut_auroc"], abs=0.02)
    assert result.metrics["matched_auroc"] == pytest.approx(0.5, abs=0.06)
    assert result.verdict.beats_shortcut is False


def test_the_baseline_tells_two_yes_or_no_confounders_apart(clinic):
    smoker = LABELS ^ (np.arange(200) % 20 < 2)
    frame = clinic.table(LABELS, smoker=np.where(smoker, "yes", "no"), asthma=np.where(smoker, "no", "yes"))
    assert evaluate(frame, confounders=["smoker", "asthma"]).metrics["shortcut_auroc"] > 0.85


def test_more_recordings_of_the_ill_are_known_to_the_baseline_and_the_audit(clinic, capsys):
    subjects = np.repeat(np.arange(40), np.where(LABELS[:40], 6, 1))
    frame = clinic.table(subjects % 2, subject=subjects)
    result = evaluate(frame, pipeline(pooling="max"))
    assert result.metrics["shortcut_auroc"] == 1 > result.metrics["auroc"] > 0.7
    assert (result.verdict.beats_shortcut, "strong_shortcut" in kinds(result.verdict)) == (False, True)
    assert main(["audit", *command(frame)]) == 0
    assert "recording count predicts the label" in capsys.readouterr().out


def test_a_class_that_fails_to_segment_raises_no_figure(clinic):
    failing = (LABELS == 1) & (np.arange(200) % 10 < 6)
    result = evaluate(clinic.table(LABELS, failing=failing), pipeline(segmenter=Fussy(), sensitivity=0.9))
    assert result.metrics["auroc"] == pytest.approx(0.5, abs=0.07)
    assert (result.metrics["n_unscored/1"], result.metrics["n_unscored/0"]) == (60, 0)
    assert {"unscored", "target_missed"} <= kinds(result.verdict)


def test_a_target_sensitivity_is_reached_in_spite_of_the_unscored(clinic):
    frame = clinic.table(LABELS, 2 * LABELS, failing=np.arange(200) % 10 == 1)
    result = evaluate(frame, pipeline(segmenter=Fussy(), sensitivity=0.75))
    assert result.metrics["sensitivity"] == pytest.approx(0.75, abs=0.04)


def test_shipped_weights_never_cut_a_recording_that_they_learned_from(corpora, monkeypatch):
    members, find = set(), HeartNet.find
    monkeypatch.setattr(
        HeartNet, "find", lambda self, audio: members.add(self.member) or find(self, audio.cut(0, 3))
    )
    recipe = pipeline(segmenter=HeartNet(), calibration_folds=1)
    dataset = datasets.Circor(max_subjects=14, confounders=[])
    result = chestlab.evaluate(recipe, dataset, GroupedKFold(folds=2), jobs=1, metrics={"bootstrap": 20})
    assert members
    assert None not in members
    assert "pretrained_on_test" in kinds(result.verdict)


def test_the_title_is_held_against_another_rule_and_against_luck(clinic, store, capsys):
    frame = clinic.table(LABELS, LABELS)
    holder, rng = evaluate(frame), np.random.default_rng(0)

    def title(result):
        capsys.readouterr()
        return chestlab.log(result).model.partition("@")[2], capsys.readouterr().out

    assert title(holder)[0] == "champion"
    alias, said = title(
        evaluate(frame, pipeline(sensitivity=1.0), options={"metrics": {"select": "sensitivity"}})
    )
    assert (alias, "was chosen by matched_auroc" in said) == ("challenger", True)
    rows = holder.predictions
    alias, said = title(
        rescored(holder, (rows.score + 0.005 * rows.label + rng.normal(0, 0.001, 200)).clip(0, 1))
    )
    assert (alias, "luck" in said) == ("challenger", True)
    assert title(rescored(holder, (rows.score + rows.label) / 2))[0] == "champion"


def test_a_resumed_sweep_keeps_no_run_from_before_its_label_files_were_corrected(
    clinic, store, monkeypatch, capsys
):
    Path("events.txt").write_text("0.1\t0.2\tcough\n")
    overrides = command(
        clinic.table(LABELS[:20], annotations="events.txt"), "segmenter=annotations", "model.C=1.0,2.0"
    )
    real = training_job.evaluate_pipeline

    def interrupted(study, recipe, *arguments, **options):
        if recipe.model.C == 2:
            raise KeyboardInterrupt
        return real(study, recipe, *arguments, **options)

    with monkeypatch.context() as patch, pytest.raises(KeyboardInterrupt):
        patch.setattr(training_job, "evaluate_pipeline", interrupted)
        chestlab.train(*overrides)
    Path("events.txt").write_text("0.0\t0.2\tcough\n")
    capsys.readouterr()
    chestlab.train(*overrides)
    said = capsys.readouterr().out
    assert (said.count("done  "), said.count("kept  ")) == (2, 0)

    # Its verdict is of both runs, and stands wherever its scores do.
    verdict = json.loads(Path("out/verdict.json").read_text())
    assert (verdict["beats_shortcut"], verdict["tried"]) == (False, 2)
    assert chestlab.load_model("models:/manifest@challenger", trust=True).card.verdict == verdict
    assert store.client.get_model_version("manifest", "1").tags["chestlab.beats_shortcut"] == "false"
    for form in ("table", "csv", "json"):
        main(["predict", "--trust", "--model", "out/model", "--manifest", "clinic.csv", "--format", form])
        assert "do not rely on it" in capsys.readouterr().out
