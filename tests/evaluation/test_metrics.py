import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn import metrics as reference

from chestlab.evaluation.comparison import bias_corrected, differences_from_first
from chestlab.evaluation.evaluate import permutation_p
from chestlab.evaluation.metrics import auroc, measure, metric_functions, with_intervals
from chestlab.reporting.report import predictive_values

METRICS = metric_functions(beta=2)


def predictions(n=200, signal=1.0, seed=0):
    rng = np.random.default_rng(seed)
    labels = np.arange(n) % 2
    scores = np.round(1 / (1 + np.exp(-(rng.normal(size=n) + signal * (labels - 0.5)))), 2)
    decided = (scores > 0.5).astype(float)
    columns = {"subject": np.arange(n), "label": labels, "score": scores, "stratum": ""}
    return pd.DataFrame(columns | {"predicted": decided, "predicted_at_half": decided})


@pytest.mark.parametrize(
    ("name", "function", "column", "options"),
    [
        ("auroc", reference.roc_auc_score, "score", {}),
        ("matched_auroc", reference.roc_auc_score, "score", {}),
        ("average_precision", reference.average_precision_score, "score", {}),
        ("brier", reference.brier_score_loss, "score", {}),
        ("sensitivity", reference.recall_score, "predicted", {}),
        ("specificity", reference.recall_score, "predicted", {"pos_label": 0}),
        ("precision", reference.precision_score, "predicted", {}),
        ("f1", reference.f1_score, "predicted", {}),
        ("f_beta", reference.fbeta_score, "predicted", {"beta": 2}),
        ("accuracy", reference.accuracy_score, "predicted", {}),
        ("balanced_accuracy", reference.balanced_accuracy_score, "predicted", {}),
    ],
)
def test_weighted_metrics_equal_scikit_learns(name, function, column, options):
    rows = predictions()
    weights = np.random.default_rng(1).integers(0, 4, (3, len(rows))).astype(float)
    expected = [function(rows.label, rows[column], sample_weight=w, **options) for w in weights]
    np.testing.assert_allclose(METRICS[name](rows, weights), expected)


@given(
    st.lists(st.tuples(st.integers(0, 1), st.integers(0, 5), st.sampled_from("abc")), min_size=1, max_size=30)
)
def test_matched_auroc_counts_the_pairs_that_share_a_stratum(cases):
    pairs = [
        (p[1] > n[1]) + (p[1] == n[1]) / 2
        for p, n in itertools.product(cases, cases)
        if p[0] > n[0] and p[2] == n[2]
    ]
    labels, scores, strata = map(np.array, zip(*cases, strict=True))
    found = auroc(labels, scores.astype(float), np.ones((1, len(cases))), strata)[0]
    np.testing.assert_allclose(found, np.mean(pairs) if pairs else np.nan)


def test_an_unscored_case_is_an_error_of_its_class():
    rows = pd.DataFrame({"label": [1, 1, 0, 0, 0, 0], "predicted": [1, np.nan, 0, 0, 0, np.nan]})
    assert (measure(METRICS["sensitivity"], rows), measure(METRICS["specificity"], rows)) == (0.5, 0.75)


def test_the_interval_is_the_binomial_one_and_copies_of_a_subject_do_not_narrow_it():
    rows, metric = predictions(400), {"accuracy": METRICS["accuracy"]}
    found = with_intervals(rows, metric, draws=2000, seed=0)
    p = found["accuracy"]
    assert found["accuracy_high"] - found["accuracy_low"] == pytest.approx(
        3.92 * np.sqrt(p * (1 - p) / 400), rel=0.1
    )
    assert with_intervals(pd.concat([rows] * 2), metric, draws=2000, seed=0) == pytest.approx(found)


def test_bias_correction_takes_the_luck_out_of_the_best_of_many():
    best, corrected = [], []
    for sweep in range(12):
        runs = [predictions(80, signal=0, seed=100 * sweep + run) for run in range(25)]
        best.append(max(measure(METRICS["auroc"], run) for run in runs))
        corrected.append(
            bias_corrected(runs, {"auroc": METRICS["auroc"]}, select="auroc", draws=100, seed=0)[
                "auroc"
            ].value
        )
    assert np.mean(best) > 0.6
    assert np.mean(corrected) == pytest.approx(0.5, abs=0.035)


def test_a_worse_run_is_told_from_the_winner_and_an_equal_one_is_not():
    runs = [predictions(400, signal, seed) for seed, signal in enumerate((2, 2, 0))]
    equal, worse, same = differences_from_first([*runs, runs[0]], METRICS["auroc"], draws=500, seed=0)
    assert equal.low < 0 < equal.high
    assert worse.low > 0.2
    assert same == (0, 0, 0)


def test_the_best_of_many_equal_runs_is_seldom_called_better():
    def any_called_worse(sweep):
        runs = [predictions(100, seed=100 * sweep + run) for run in range(10)]
        runs.sort(key=lambda run: -measure(METRICS["auroc"], run))
        return any(lead.low > 0 for lead in differences_from_first(runs, METRICS["auroc"], draws=200, seed=0))

    assert sum(map(any_called_worse, range(30))) <= 4


def test_the_permutation_p_value_allows_for_every_run():
    assert permutation_p("auroc", 0.7, [[0.5, 0.6, 0.4]]) == 1 / 4
    assert permutation_p("auroc", 0.7, [[0.5, 0.6, 0.4], [0.8, 0.5, 0.5]]) == 2 / 4
    assert permutation_p("brier", 0.1, [[0.2, 0.05, 0.3]]) == 2 / 4


def test_predictive_values_follow_bayes():
    assert predictive_values(0.9, 0.8)[2] == pytest.approx((0.1, 90 / 270, 720 / 730))
