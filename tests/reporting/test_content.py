"""What a report says, for each task and design. The results are made in memory, and pass through JSON."""

import json
from dataclasses import replace
from pathlib import Path
from unittest.mock import ANY

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import chestlab
from chestlab.datasets import Table
from chestlab.errors import InputError
from chestlab.evaluation import GivenSplit, GroupedKFold, Leaky, LeaveGroupOut
from chestlab.evaluation.comparison import Comparison
from chestlab.evaluation.learning_curve import STEPS, subjects_needed, training_subset
from chestlab.evaluation.result import Result
from chestlab.evaluation.schemes.official import NOT_COMPARABLE
from chestlab.evaluation.study import Study
from chestlab.evaluation.weight_origins import weight_origins
from chestlab.metrics.bootstrap import Estimate
from chestlab.notes import Note
from chestlab.reporting.report import page as pages
from chestlab.reporting.report.content import Report
from chestlab.reporting.report.flow import flow_steps
from chestlab.reporting.report.history import History
from chestlab.reporting.report.ordering import in_natural_order
from chestlab.reporting.report.statements import Statements
from chestlab.reporting.report.table import shown
from chestlab.representations import Joined, Spectral, Whisper
from chestlab.screener.cache import Cache
from chestlab.segmenters import HeartNet
from tests import support
from tests.support import pipeline

TWO = {"positive": ["mild", "severe"], "negative": "well"}


@pytest.fixture(scope="module")
def evaluate(clinic, tmp_path_factory):
    cache = tmp_path_factory.mktemp("cache")

    def run(what=None, scheme=None, *, call=chestlab.evaluate, rows=slice(None), metrics=(), **task):
        dataset = Table(clinic[rows], confounders=["site"], **task)
        settings = {"jobs": 1, "cache": cache, "metrics": {"bootstrap": 100, **dict(metrics)}}
        return call(
            pipeline(calibration_folds=2) if what is None else what,
            dataset,
            scheme or GroupedKFold(folds=2),
            **settings,
        )

    return run


@pytest.fixture
def page_of(monkeypatch):
    """Without pictures, which take most of the time."""
    monkeypatch.setattr(pages, "picture_uri", lambda figure: "data:")
    monkeypatch.setattr(pages, "mistake_of", lambda *_: {"caption": "", "picture": ""})
    return lambda report: " ".join(pages.Page(report).html(with_audio=False).split())


def report_of(result, **statements):
    if isinstance(result, Result):
        result.save(Path("result.json"))
        result = Comparison([Result.from_json(json.loads(Path("result.json").read_text()))])
    return Report([result], None, [], "", {"chestlab": "1"}, History(1, 1, 1), Statements(**statements))


def rows_of(report, table, *keys):
    return report.tables[table].frame().set_index(list(keys)).sort_index()


def test_what_it_listens_to_is_shown_where_a_run_has_it(evaluate, page_of):
    result = evaluate(metrics={"robustness": True}, **TWO)
    challenge = dict.fromkeys(["challenge_score", "challenge_score_low", "challenge_score_high"], 0.625)
    notes = [Note(NOT_COMPARABLE, "Not the official test set.")]
    report = report_of(replace(result, metrics=result.metrics | challenge, notes=notes))
    assert {"importance", "feature_map"} <= report.figures.keys()
    assert report.figures["feature_map"].axes[1].get_title().startswith("By site")
    assert "mfcc_" in report.tables["importance"].rows[0]["Group"]
    assert rows_of(report, "robustness", "Change").AUROC["noise"] == result.metrics["robustness/noise/auroc"]
    assert report.tables["challenge"].note == "Not the official test set."
    assert all(
        words in page_of(report) for words in ("0.625", "When the sound is changed", "held-out cases score")
    )

    older = report_of(replace(result, importance=[], feature_map=None))
    assert "importance of features is not recorded" in page_of(older)


def test_subjects_that_subsample_drops_are_in_the_flow(clinic):
    dataset, scheme = Table(clinic, **TWO), GroupedKFold(folds=2)
    study = Study.prepare(dataset, scheme, Cache.of_workspace(), positive_fraction=1 / 3)
    result = support.evaluate(study, pipeline(calibration_folds=2))
    assert result.metrics["n_excluded"] == 3
    assert flow_steps(result)[:4] == [
        ("Listed: 63 recordings", [], False),
        ("Excluded: 3 recordings", [f"1 {label}: unreadable" for label in ("mild", "severe", "well")], True),
        ("Dropped by subsample: 30 recordings", ["30 of 40 positive subjects, at random"], True),
        ("Eligible: 30 cases of 30 subjects", [ANY], False),
    ]


def test_two_classes_with_covariates_seeds_and_a_learning_curve(evaluate, page_of):
    scheme, metrics = GroupedKFold(folds=2, repeats=2), {"learning_curve": True, "wanted_width": 0.2}
    result = evaluate(None, scheme, metrics=metrics, covariates=["weight"], **TWO)
    report = report_of(result)
    assert "Patient name" not in Path("result.json").read_text()
    assert list(result.metrics)[-6::3] == ["calibration_slope", "calibration_intercept"]
    titles = [step.title for step in flow_steps(result)]
    assert titles[:3] == [
        "Listed: 63 recordings",
        "Excluded: 3 recordings",
        "Eligible: 60 cases of 60 subjects",
    ]
    assert titles[-2:] == ["No score: 1 case", "With a result: 59 cases"]
    assert [(row["Stage"], row["Label"], row["Cases"]) for row in report.tables["exclusions"].rows] == [
        *(("excluded", label, 1) for label in ("mild", "severe", "well")),
        ("no score", result.task.names[1], 1),
    ]
    by_class = rows_of(report, "characteristics_by_class", "Characteristic", "Group")
    assert by_class.well["weight", "median (quartiles)"] == "33.5 (19.25 to 47.75)"
    assert by_class.well["stage", "Child"] == "5 (25%)"
    assert report.tables["characteristics_site_1_site"].columns[2:] == ["site2", "site10"]

    aurocs = [repeat["auroc"] for repeat in result.by_repeat]
    assert report.tables["seeds"].rows[0]["Standard deviation"] == pytest.approx(np.std(aurocs, ddof=1))
    assert [point["subjects"] for point in result.learning_curve] == [6, 12, 18, 24, 30]
    assert result.learning_curve[-1]["auroc"] == result.metrics["auroc"]
    assert result.learning_curve[2]["auroc"] != result.metrics["auroc"]
    page = page_of(report)
    for said in (
        "interval 0.2 wide",
        "What the sound adds to weight",
        "400 matched pair",
        "Plot: learning curve",
    ):
        assert said in page
    assert "cannot raise" not in page


def test_subgroups_of_given_scores_differ_as_two_binomials_do(evaluate, clinic, page_of):
    found = (clinic.label != "well") & ((clinic.site == "site2") | (clinic.label == "severe"))
    scores = pd.DataFrame({"case": clinic.case, "score": np.where(found, 0.8, 0.2)})
    report = report_of(evaluate(scores, metrics={"bootstrap": 1000}, **TWO), site_column="Stage")
    rows = [row for row in report.tables["subgroups"].rows if row["Column"] == "stage"]
    assert [row["Subgroup"] for row in rows] == ["Neonate", "Infant", "Child", "Adolescent"]
    gap = report.tables["subgroup_differences"].rows
    (gap,) = (row for row in gap if (row["Subgroup"], row["Less"]) == ("site10", "site2"))
    half, whole = stats.binomtest(10, 20).proportion_ci(), stats.binomtest(20, 20).proportion_ci()
    newcombe = (-0.5, -0.5 - (0.5 - half.low), -0.5 + np.hypot(half.high - 0.5, 1 - whole.low))
    assert gap["Sensitivity"] == pytest.approx(newcombe, abs=0.02)
    assert "characteristics_site_1_stage" in report.tables
    assert "from what weights, is not known" in page_of(report)
    with pytest.raises(InputError, match="Did you mean 'site'"):
        _ = report_of(report.main, site_column="sites").tables

    unbounded = report_of(evaluate(scores.assign(score=scores.score * 10), **TWO))
    assert "calibration_slope" not in unbounded.main.winner.metrics
    assert "so there is no decision curve" in page_of(unbounded)


def test_three_classes_with_each_site_left_out(evaluate, page_of):
    result = evaluate(None, LeaveGroupOut(column="site"), classes=["well", "mild", "severe"])
    report, names = report_of(result), result.task.names
    slopes = [result.metrics[f"calibration_slope/{name}"] for name in names]
    assert result.metrics["calibration_slope"] == pytest.approx(np.mean(slopes))
    assert rows_of(report, "by_class", "Class").AUROC["mild"] == result.metrics["auroc/mild"]
    assert [row["Group"] for row in report.tables["by_group"].rows] == [
        "site2",
        "site10",
        "(mean)",
        "(worst)",
    ]
    assert rows_of(report, "likelihood_ratios", "Class")["No result, in the class"]["mild"] == "1 of 20"
    assert "left out each of 2 groups" in page_of(report)


def test_findings_leave_an_unknown_answer_out(evaluate, page_of):
    report = report_of(evaluate(findings=["wheeze", "crackle"]))
    counts = report.tables["characteristics_by_class"].rows[0]
    assert [counts[name] for name in ("All tested", "no crackle", "crackle")] == ["60", "39", "20"]
    assert "Characteristics by site" in page_of(report)


def test_a_sealed_test_is_told_from_its_training_part(evaluate, page_of):
    scheme = GivenSplit(column="split")
    results = [
        evaluate(pipeline(pooling=pooling, calibration_folds=2), scheme, **TWO) for pooling in ("mean", "max")
    ]
    report = report_of(chestlab.compare(results))
    assert "Only trained on: 36 cases of 36 subjects" in [step.title for step in flow_steps(results[0])]
    assert report.tables["characteristics_by_class"].rows[0]["Training part"] == "36"
    assert "This ranking is from cross-validation inside the training part" in page_of(report)
    assert "it alone was scored on the test part" in report.methods
    curve = evaluate(None, scheme, metrics={"learning_curve": True}, **TWO).learning_curve
    assert (
        curve[-1]["auroc"]
        == next(r for r in report.main.results if r.config["pooling"] == "mean").metrics["auroc"]
    )


def test_a_leaky_design_counts_people_and_says_that_it_tested_segments(evaluate, page_of):
    report = report_of(evaluate(None, Leaky(folds=2), **TWO))
    assert "Tested: 59 segments" in [step.title for step in flow_steps(report.main.winner)]
    assert report.tables["characteristics_by_class"].rows[0]["All tested"] == "60"
    assert "Sensitivity, inflated" in page_of(report)
    assert "No subject was on both sides" not in report.methods


def test_a_finished_model_before_and_after_adapting(evaluate, page_of):
    screener = evaluate(rows=slice(30), **TWO).screener
    tested = report_of(evaluate(screener, rows=slice(24, None), **TWO))
    assert rows_of(tested, "exclusions", "Reason").Recordings["in the model's training data"].sum() == 6
    assert "was tested as it was" in page_of(tested)
    adapted = evaluate(screener, call=chestlab.adapt, rows=slice(24, None), **TWO)
    before = rows_of(report_of(adapted), "adaptation", "Metric").Before
    assert before["Specificity"] == tested.main.winner.metrics["specificity"]
    assert "Before and after adapting" in page_of(report_of(adapted))


def test_a_size_that_is_too_small_to_fit_is_listed_and_the_curve_goes_on(evaluate):
    result = evaluate(rows=slice(30), metrics={"learning_curve": True}, **TWO)
    first, *_, last = report_of(result).tables["learning_curve"].rows
    assert "calibration needs 2" in first["Not fitted"]
    assert last["AUROC"] == result.estimate("auroc")


def test_training_subsets_are_whole_subjects_of_the_fold_and_nested(clinic):
    paired = clinic.assign(subject=[f"s{number % 30}" for number in range(len(clinic))])
    study = Study.prepare(Table(paired, **TWO), GroupedKFold(), Cache.of_workspace())
    train, subjects, earlier = study.design.splits[0].train, study.cohort.subjects, set()
    for step in range(1, STEPS + 1):
        subset = training_subset(study, train, step)
        assert earlier < set(subset) <= set(train)
        assert len(subset) == 2 * len(set(subjects[subset]))
        earlier = set(subset)
    assert earlier == set(train)


def test_the_subjects_needed_give_about_the_wanted_interval():
    needed = subjects_needed(Estimate(0.8, *stats.binomtest(80, 100).proportion_ci()), 100, 0.05)
    low, high = stats.binomtest(round(0.8 * needed), needed).proportion_ci()
    assert 0.045 < high - low <= 0.05


@pytest.mark.parametrize("setting", [{"learning_curve": "yes"}, {"wanted_width": 0}, {"wanted_width": 10}])
def test_a_bad_setting_is_named(evaluate, setting):
    with pytest.raises(InputError, match=f"metrics.{next(iter(setting))}"):
        evaluate(metrics=setting, **TWO)


def test_pretrained_weights_are_found_at_any_depth():
    heart, whisper = weight_origins(
        [HeartNet(), Joined(parts=[Spectral(), Whisper(model="openai/whisper-base")])]
    )
    assert "CirCor" in heart
    assert "openai/whisper-base" in whisper
    assert weight_origins(Spectral()) == []
    for name, file, said in (
        ("Yamnet", "a/y.onnx", "AudioSet"),
        ("CoughNet", None, "COUGHVID"),
        ("CoughNet", "a/c", "not know"),
    ):
        assert (
            said
            in weight_origins({"segmenter": {"_target_": f"chestlab.segmenters.{name}", "weights": file}})[0]
        )


@pytest.mark.parametrize(
    "values",
    [
        ["-3 to -1", "2", "9.5 to 11", "100", ""],
        ["<18", "18-39", "40-59", "60", ">60", "unknown"],
        ["Neonate", "Infant", "Child", "Adolescent", "Young Adult", "Elderly", "other"],
        ["none", "mild", "moderate", "severe"],
        ["low", "moderate", "high"],
        ["clinic", "Phone", "site2", "site10"],
    ],
)
def test_natural_order(values):
    assert in_natural_order(reversed(values)) == in_natural_order(sorted(values)) == values


def test_rounding_leaves_an_interval_its_width():
    assert shown(Estimate(0.99991, 0.99962, 1.0)) == "0.9999 (0.9996 to 1.0000)"
