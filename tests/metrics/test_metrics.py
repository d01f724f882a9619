import itertools

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import special, stats
from sklearn import metrics as reference

from chestlab.evaluation.verdict import permutation_p
from chestlab.metrics.bootstrap import Bootstrap
from chestlab.tasks import UNKNOWN, Classes, Findings, TwoClasses

TWO = TwoClasses(("well", "ill"))


def table(task, targets, probabilities, **columns):
    """Predictions with a subject for each row, decided by the greatest probability."""
    decisions = [own.argmax(axis=1).astype(float) for own in probabilities]
    known = task.label_columns(np.reshape(targets, (len(targets), -1)))
    rows = pd.DataFrame(known | task.score_columns(probabilities) | task.decision_columns(decisions))
    return rows.assign(**{"subject": np.arange(len(rows)), "status": "ok", "stratum": ""} | columns)


def two_classes(labels, scores, **columns):
    scores = np.asarray(scores, float)
    return table(TWO, np.asarray(labels), [np.column_stack([1 - scores, scores])], **columns)


def predictions(n=200, signal=1.0, seed=0):
    labels = np.arange(n) % 2
    noise = np.random.default_rng(seed).normal(size=n)
    return two_classes(labels, np.round(special.expit(noise + signal * (labels - 0.5)), 2))


def estimate(rows, metric, **settings):
    return Bootstrap(rows.subject.to_numpy(), **settings).estimate(TWO.statistics(rows)[metric])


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
        ("negative_predictive_value", reference.precision_score, "predicted", {"pos_label": 0}),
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
    np.testing.assert_allclose(TWO.statistics(rows)[name].weighted(weights), expected)


def test_the_metrics_of_several_classes_equal_scikit_learns():
    rng, task = np.random.default_rng(0), Classes(("a", "b", "c"))
    labels = rng.choice(3, 300, p=[0.6, 0.3, 0.1])
    chances = special.softmax(rng.normal(size=(300, 3)) + np.eye(3)[labels], axis=1)
    found = {name: own.value for name, own in task.statistics(table(task, labels, [chances])).items()}
    decided = chances.argmax(axis=1)
    expected = {
        "auroc": reference.roc_auc_score(labels, chances, multi_class="ovr"),
        "auroc/c": reference.roc_auc_score(labels == 2, chances[:, 2]),
        "accuracy": reference.accuracy_score(labels, decided),
        "balanced_accuracy": reference.balanced_accuracy_score(labels, decided),
        "f1": reference.f1_score(labels, decided, average="macro"),
        "sensitivity/b": reference.recall_score(labels == 1, decided == 1),
        "specificity/b": reference.recall_score(labels != 1, decided != 1),
    }
    assert {name: found[name] for name in expected} == pytest.approx(expected)


def test_an_unknown_finding_is_not_a_no():
    task, scores = Findings(("AS", "MR")), np.array([0.9, 0.2, 0.8, 0.1])
    targets = np.array([[1, 1], [0, 0], [0, UNKNOWN], [1, UNKNOWN]])
    found = task.statistics(table(task, targets, [np.column_stack([1 - scores, scores])] * 2))
    assert [found[name].value for name in ("auroc/AS", "auroc/MR", "auroc", "specificity/MR")] == [
        0.5,
        1,
        0.75,
        1,
    ]


@given(
    st.lists(
        st.tuples(
            st.integers(0, 1),
            st.integers(0, 5),
            st.sampled_from("abc"),
            st.sampled_from(["ok", "ok", "silent"]),
        ),
        min_size=1,
        max_size=30,
    )
)
def test_matched_auroc_counts_the_pairs_that_share_a_stratum_and_an_unscored_case_as_a_tie(cases):
    pairs = [
        (p[1] > n[1]) + (p[1] == n[1]) / 2 if p[3] == n[3] == "ok" else 0.5
        for p, n in itertools.product(cases, cases)
        if p[0] > n[0] and p[2] == n[2]
    ]
    labels, scores, strata, statuses = map(np.array, zip(*cases, strict=True))
    rows = two_classes(labels, scores / 5, stratum=strata, status=statuses)
    np.testing.assert_allclose(
        TWO.statistics(rows)["matched_auroc"].value, np.mean(pairs) if pairs else np.nan
    )
    assert TWO.contrasts(rows)["ill"].matched_pairs() == len(pairs)


def test_an_unscored_case_is_an_error_of_its_class_and_no_result():
    rows = two_classes([1, 1, 0, 0, 0, 0], [0.9] * 6, predicted=[1, np.nan, 0, 0, 0, np.nan])
    found = TWO.statistics(rows)
    names = ("sensitivity", "specificity", "precision", "negative_predictive_value")
    assert [found[name].value for name in names] == [0.5, 0.75, 1, 1]


@pytest.mark.parametrize("failing", [0, 1])
def test_noise_stays_at_chance_when_one_class_goes_unscored(failing):
    rows = predictions(4000, signal=0)
    rows.loc[(rows.label == failing) & (rows.index % 10 < 6), ["status", "score"]] = "no_events", failing
    found = TWO.statistics(rows)
    assert [found[name].value for name in ("auroc", "average_precision")] == pytest.approx(
        [0.5, 0.5], abs=0.02
    )


@pytest.mark.parametrize(("right", "cases"), [(10, 10), (0, 10), (1, 1), (7, 10), (150, 200)])
def test_independent_cases_get_the_exact_binomial_interval(right, cases):
    rows = two_classes([1] * cases, [0.9] * right + [0.1] * (cases - right))
    expected = stats.binomtest(right, cases).proportion_ci()
    assert estimate(rows, "sensitivity", draws=4000)[1:] == pytest.approx(tuple(expected), abs=0.01)


def test_copies_of_a_subject_do_not_narrow_an_interval():
    rows = predictions(400)
    assert estimate(pd.concat([rows] * 2), "auroc") == pytest.approx(estimate(rows, "auroc"))


def test_an_auroc_interval_is_close_to_delongs_and_never_a_point():
    rows = predictions(600)
    ill, well = (rows.score[rows.label == label].to_numpy() for label in (1, 0))
    wins = (np.sign(ill[:, None] - well) + 1) / 2
    error = np.sqrt(wins.mean(axis=1).var() / len(ill) + wins.mean(axis=0).var() / len(well))
    _, low, high = estimate(rows, "auroc")
    assert high - low == pytest.approx(3.92 * error, rel=0.1)
    assert estimate(two_classes([1] + [0] * 30, [0.9] + [0.1] * 30), "auroc").low < 0.5


def test_a_paired_difference_is_as_wide_as_the_pairs_disagree():
    first, other, noise = (
        TWO.statistics(predictions(400, s, seed))["auroc"] for seed, s in enumerate((2, 2, 0))
    )
    bootstrap = Bootstrap(np.arange(400))
    assert bootstrap.difference(first, other).low < 0 < bootstrap.difference(first, other).high
    assert bootstrap.difference(first, noise).low > 0.2
    assert bootstrap.difference(first, first) == pytest.approx((0, 0, 0), abs=0.01)


def test_the_permutation_p_value_allows_for_every_run():
    assert permutation_p("auroc", 0.7, [[0.5, 0.6, 0.4]]) == 1 / 4
    assert permutation_p("auroc", 0.7, [[0.5, 0.6, 0.4], [0.8, 0.5, 0.5]]) == 2 / 4
    assert permutation_p("brier", 0.1, [[0.2, 0.05, 0.3]]) == 2 / 4
