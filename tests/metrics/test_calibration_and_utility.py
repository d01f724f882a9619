import math

import numpy as np
import pytest
from scipy import optimize, special, stats
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import class_likelihood_ratios, confusion_matrix

from chestlab.metrics.bootstrap import Bootstrap, Estimate
from chestlab.metrics.calibration import calibration_of
from chestlab.metrics.contrast import Contrast
from chestlab.metrics.utility import Utility, net_benefit, ratio_of


def contrast(truth, scores, subjects=None):
    """A score of NaN is no score."""
    truth, scores = np.array(truth, bool), np.array(scores, float)
    subjects, scored = np.arange(len(truth)) if subjects is None else subjects, np.isfinite(scores)
    decisions = np.where(scored, scores >= 0.5, np.nan)
    return Contrast(truth, ~truth, np.nan_to_num(scores, nan=0.5), scored, decisions, subjects, subjects * 0)


def utility(hits, misses, alarms, clears, *, unscored=(0, 0)):
    counts = [hits, misses, unscored[0], alarms, clears, unscored[1]]
    own = contrast(np.repeat([1, 1, 1, 0, 0, 0], counts), np.repeat([0.9, 0.1, np.nan] * 2, counts))
    return own, Utility.of(own, Bootstrap(own.subjects, 2000))


def overconfident(count, seed):
    """The true slope is a half."""
    rng = np.random.default_rng(seed)
    logits = rng.normal(0, 2.5, count)
    return rng.random(count) < special.expit(logits / 2 - 0.4), special.expit(logits)


def test_calibration_agrees_with_scikit_learn_and_with_the_mean_risk():
    truth, scores = overconfident(500, 0)
    found, logits = calibration_of(contrast([*truth, 1, 1], [*scores, np.nan, np.nan])), special.logit(scores)
    slope = LogisticRegression(C=1e12, tol=1e-9).fit(logits[:, np.newaxis], truth).coef_[0, 0]
    intercept = optimize.brentq(lambda shift: special.expit(logits + shift).sum() - truth.sum(), -5, 5)
    assert found["calibration_slope"].value == pytest.approx(slope, abs=1e-4)
    assert found["calibration_intercept"].value == pytest.approx(intercept, abs=1e-4)


def test_the_slopes_interval_covers_and_counts_subjects_and_not_cases():
    slopes = [
        calibration_of(contrast(*overconfident(80, k)))["calibration_slope"].estimate() for k in range(150)
    ]
    assert 0.93 <= np.mean([low <= 0.5 <= high for _, low, high in slopes]) < 1
    truth, scores = overconfident(400, 0)
    once = calibration_of(contrast(truth, scores))
    copied = calibration_of(contrast(np.tile(truth, 4), np.tile(scores, 4), np.tile(np.arange(400), 4)))
    for name, coefficient in once.items():
        assert copied[name].estimate() == pytest.approx(coefficient.estimate(), abs=0.02)


def test_separated_classes_get_firths_slope_which_adds_a_half_to_each_cell():
    slope = calibration_of(utility(10, 0, 0, 10)[0])["calibration_slope"].estimate()
    assert slope.value == pytest.approx(math.log(21) / special.logit(0.9), abs=1e-3)
    assert slope.low < 1 < slope.high


def test_subjects_whose_errors_cancel_leave_the_intercept_its_width():
    found = calibration_of(contrast([0, 1] * 8, [0.5] * 16, np.arange(16) // 2))["calibration_intercept"]
    assert found.estimate().high == pytest.approx(stats.t.ppf(0.975, 7) * math.sqrt(1 / 8 + 1 / 8))


def test_what_has_no_calibration_is_left_out():
    assert calibration_of(contrast([0, 1, 0, 1], [-3, 2, 5, 9])) == {}
    assert calibration_of(contrast([1, 1], [0.2, 0.9])) == {}
    assert list(calibration_of(contrast([0, 1], [0.3, 0.3]))) == ["calibration_intercept"]


def test_ratios_and_predictive_values_agree_with_the_textbook():
    own, found = utility(240, 60, 100, 400)
    ratios = class_likelihood_ratios(own.positive, own.decisions == 1)
    for ratio, value, (ill, healthy) in zip(found[2:4], ratios, [(240, 100), (60, 400)], strict=True):
        reach = math.exp(1.96 * math.sqrt(1 / ill - 1 / 300 + 1 / healthy - 1 / 500))  # Simel et al. (1991)
        assert ratio == pytest.approx((value, value / reach, value * reach), rel=0.04)
    assert found.positive_value == pytest.approx(
        (240 / 340, *stats.binomtest(240, 340).proportion_ci()), abs=0.004
    )
    positive, negative, _ = found.at(0.1)
    assert (positive.value, negative.value) == pytest.approx((0.08 / (0.08 + 0.18), 0.72 / (0.72 + 0.02)))


def test_an_unscored_case_is_neither_a_false_positive_nor_a_false_negative():
    _, found = utility(16, 4, 5, 45, unscored=(10, 20))
    assert (found.positive_value.value, found.negative_value.value) == pytest.approx((16 / 21, 45 / 49))
    positive, negative, unanswered = found.at(0.3)  # the study's own prevalence
    assert (positive.value, negative.value, unanswered) == pytest.approx((16 / 21, 45 / 49, 0.3))


def test_ten_right_of_ten_is_no_certainty():
    _, found = utility(10, 0, 0, 10)
    assert found.positive_value == pytest.approx((1, *stats.binomtest(10, 10).proportion_ci()))
    assert 2 < found.positive_ratio.low < 5
    assert found.positive_ratio.value == math.inf
    assert found.negative_ratio.value == 0
    assert 0.2 < found.negative_ratio.high < 0.5
    assert all(low < 0.95 and high == 1 for _, low, high in found.at(0.2)[:2])
    assert math.isnan(utility(0, 5, 0, 5)[1].at(0.1)[0].value)


@pytest.mark.parametrize(("top", "bottom"), [(0.9, 0.05), (0.7, 0.3), (0.1, 0.8)])
def test_a_ratios_interval_covers_with_ten_a_side(top, bottom):
    shares = [Estimate(k / 10, *stats.binomtest(k, 10).proportion_ci()) for k in range(11)]
    covers = [[ratio_of(a, b).low <= top / bottom <= ratio_of(a, b).high for b in shares] for a in shares]
    assert stats.binom.pmf(range(11), 10, top) @ covers @ stats.binom.pmf(range(11), 10, bottom) >= 0.95


def test_net_benefit_is_vickers_and_the_unscored_are_not_referred():
    truth, scores = overconfident(200, 1)
    scores[:20] = np.nan
    screen, everyone = net_benefit(contrast(truth, scores), np.array([0.2]))
    (_, alarms), (_, hits) = confusion_matrix(truth, scores >= 0.2)
    assert screen[0] == pytest.approx((hits - alarms / 4) / 200)
    assert everyone[0] == pytest.approx(truth.mean() - (1 - truth.mean()) / 4)
