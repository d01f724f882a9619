import json
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from sklearn.compose import make_column_transformer

import chestlab
from chestlab import InputError, datasets
from chestlab.evaluation import CrossCorpus, GivenSplit, GroupedKFold, LeaveGroupOut
from chestlab.tracking import tags
from chestlab.tracking.runs import search
from tests.studies.clinic import command, evaluate, kinds, pipeline

LABELS = np.arange(48) % 2
PARTS = np.repeat(["Train", "validation", "TEST"], 16)


def test_the_model_of_a_given_split_has_seen_no_test_row(clinic):
    frame = clinic.table(LABELS, 2 * LABELS, split=PARTS)
    result = evaluate(frame, evaluation=GivenSplit())
    flipped = evaluate(
        frame.assign(label=np.where(PARTS == "TEST", 1 - LABELS, LABELS)), evaluation=GivenSplit()
    )
    assert set(result.predictions.case) == set(frame.subject[32:])
    assert result.predictions.score.tolist() == flipped.predictions.score.tolist()
    served = [flipped.screener.predict(f"{case}.wav").score for case in result.predictions.case]
    np.testing.assert_allclose(served, result.predictions.score, atol=1e-6)
    with pytest.raises(InputError, match="'later', which names no part"):
        evaluate(frame.assign(split="later"), evaluation=GivenSplit())


def test_a_subject_on_both_sides_is_refused_dropped_or_leaky(clinic, store):
    frame = clinic.table(LABELS, 2 * LABELS, split=PARTS).replace({"subject": {"r40": "r0"}})
    with pytest.raises(InputError, match=r"1 subject \(r0\).*evaluation.overlap=drop"):
        evaluate(frame, evaluation=GivenSplit())
    dropped = evaluate(frame, evaluation=GivenSplit(overlap="drop"))
    assert [(Path(gone.file).name, gone.reason) for gone in dropped.study.excluded] == [
        ("r0.wav", "in_test_set")
    ]
    assert (dropped.metrics["n_cases"], dropped.leaky) == (16, False)
    allowed = chestlab.log(evaluate(frame, evaluation=GivenSplit(overlap="allow")))
    assert (allowed.model, allowed.verdict["beats_shortcut"]) == (None, None)
    assert len(search(store, {tags.LEAKY: "true"})) == 1


def test_a_sweep_scores_only_its_winner_on_a_sealed_test_and_the_store_counts_each_use(clinic, store):
    # The first feature tells the training part apart, and the second the test part.
    frame = clinic.table(
        LABELS, [4 * LABELS * (PARTS != "TEST"), 4 * LABELS * (PARTS == "TEST")], split=PARTS
    )
    outcome = chestlab.train(*command(frame, "evaluation=given_split", "model.C=1e-3,1.0"))
    assert outcome.ranking.n_cases.tolist() == [32, 32]
    (tested,) = (run for run in search(store, {tags.PARENT: outcome.sweep}) if tags.TEST_SET in run.tags)
    assert store.client.get_model_version_by_alias("manifest", "champion").run_id == tested.id
    metrics = json.loads(Path("out/metrics.json").read_text())
    assert (metrics["n_cases"], metrics["test_uses"]) == (16, 1)
    assert outcome.ranking.auroc[0] > 0.95 > 0.85 > metrics["auroc"]

    def only(feature):
        return pipeline(selector=make_column_transformer(("passthrough", [feature])))

    comparison = chestlab.compare(
        evaluate(frame, only(k), GivenSplit(), {"name": f"feature {k}"}) for k in (1, 0)
    )
    assert (comparison.winner.name, comparison.winner.metrics["n_cases"], comparison.tried) == (
        "feature 0",
        16,
        1,
    )
    assert "test_reused" in {
        warning["kind"] for warning in chestlab.log(comparison, register=False).verdict["warnings"]
    }


def test_each_of_thirteen_numbered_sites_is_left_out(clinic):
    labels, sites = np.arange(104) % 2, np.arange(104) // 8 + 1
    labels[sites == 13] = 0
    result = evaluate(
        clinic.table(labels, 6 * labels * np.where(sites == 2, -1, 1), site=sites), evaluation=LeaveGroupOut()
    )
    aurocs = [result.metrics[f"auroc/{site}"] for site in range(1, 13)]
    assert result.predictions.groupby("fold").group.unique().explode().tolist() == [
        str(n) for n in range(1, 14)
    ]
    assert result.predictions.stratum.nunique() == 13
    assert (result.metrics["mean_group_auroc"], result.metrics["worst_group_auroc"]) == pytest.approx(
        (np.mean(aurocs), 0)
    )
    assert "auroc/13" not in result.metrics
    assert {"group_of_one_class", "group_at_chance"} <= kinds(result.verdict)


def test_a_subject_at_two_sites_is_never_on_both_sides(clinic):
    frame = clinic.table(LABELS, site=np.arange(48) // 16).replace({"subject": {"r40": "r0"}})
    with pytest.raises(InputError, match="r0"):
        evaluate(frame, evaluation=LeaveGroupOut())
    assert evaluate(frame, evaluation=LeaveGroupOut(overlap="drop")).metrics["n_cases"] == 48


@dataclass
class Own:
    train: range
    test: range

    def splits(self, cohort, seed):
        return [(list(self.train), list(self.test))]


def test_a_users_scheme_is_checked_and_its_model_never_learns_from_its_test(clinic):
    frame = clinic.table(LABELS, 2 * LABELS)
    result, fewer = (evaluate(frame, evaluation=Own(range(last), range(32, 48))) for last in (32, 24))
    served = [result.screener.predict(f"{case}.wav").score for case in result.predictions.case]
    np.testing.assert_allclose(served, result.predictions.score, atol=1e-6)
    assert result.study.folds_digest != fewer.study.folds_digest
    for scheme, message in (
        (Own(range(33), range(32, 48)), "on both sides"),
        (Own(range(32), range(32, 49)), "not positions"),
    ):
        with pytest.raises(InputError, match=message):
            evaluate(frame, evaluation=scheme)


def test_the_same_patients_in_two_manifests_take_no_title_until_the_user_says_who_they_are(clinic, store):
    first = clinic.table(LABELS, 3 * LABELS, site=LABELS * 0)
    second = clinic.table(LABELS, 3 * LABELS).assign(
        subject=[*first.subject[:20], *(f"new{n}" for n in range(28))]
    )

    def across(overlap):
        return evaluate(
            first, evaluation=CrossCorpus(test=datasets.Table(second), overlap=overlap), confounders=["site"]
        )

    unsaid = across(None)
    assert {"shared_subject_ids", "confounders_dropped"} <= kinds(unsaid.verdict)
    assert (unsaid.verdict.beats_shortcut, chestlab.log(unsaid).model) == (None, "models:/table/1")
    assert across("distinct").verdict.beats_shortcut is True
    assert across("drop").metrics["n_excluded"] == 20
    assert across("allow").leaky
    with pytest.raises(InputError, match="20 subjects"):
        across("refuse")
    assert "chosen_on_test" in kinds(chestlab.compare([across("distinct")] * 2).verdict)


def test_combined_datasets_each_name_their_classes_and_keep_their_confounders(clinic):
    hearts = clinic.table(np.resize(["absent", "present", "unknown"], 30), site=np.arange(30) // 15)
    clinic.table(np.resize([-1, 1], 20), site="AV").to_csv("valves.csv", index=False)
    Path("conf/dataset").mkdir(parents=True)
    Path("conf/dataset/valves.yaml").write_text(
        "defaults: [manifest, _self_]\npath: valves.csv\npositive: -1"
    )
    part = datasets.Table(hearts, name="hearts", positive="present", negative="absent", confounders=["site"])
    combined = datasets.Combined(parts=[part, "valves"])
    result = chestlab.evaluate(
        pipeline(), combined, LeaveGroupOut(column="corpus"), jobs=1, metrics={"bootstrap": 20}
    )
    rows = result.predictions.set_index("case")
    assert rows.label[["hearts/r0", "hearts/r1", "valves/r30", "valves/r31"]].tolist() == [0, 1, 1, 0]
    assert (len(rows), rows.stratum.nunique(), result.metrics["n_excluded"]) == (40, 3, 10)
    assert {"auroc/hearts", "auroc/valves"} <= result.metrics.keys()
    with pytest.raises(InputError, match="Did you mean 'valves'"):
        datasets.Combined(parts=[part, "valve"])


def test_repeats_begin_with_the_plain_folds_and_show_the_spread_over_seeds(clinic):
    frame = clinic.table(LABELS, LABELS)
    once, thrice = (evaluate(frame, evaluation=GroupedKFold(repeats=n)) for n in (1, 3))
    pd.testing.assert_series_equal(thrice.predictions.score[:48], once.predictions.score)
    assert thrice.metrics["n_cases"] == 48
    assert thrice.metrics["auroc_seed_sd"] == pytest.approx(
        np.std([own["auroc"] for own in thrice.by_repeat], ddof=1)
    )
    assert thrice.metrics["auroc_seed_sd"] > 0
