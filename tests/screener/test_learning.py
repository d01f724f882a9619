import math

import numpy as np
import pytest
from scipy import special
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_curve

from chestlab.screener.calibration import Calibration, choose_threshold
from chestlab.screener.classifier import pool
from chestlab.screener.shaping import Shaper, clip_frames, convert, duration_bounds

RNG = np.random.default_rng(0)
MARGINS = RNG.normal(size=5000)
LABELS = (RNG.random(5000) < special.expit(2 * MARGINS - 1)).astype(int)


def test_calibration_recovers_the_true_sigmoid_as_logistic_regression_does():
    reference = LogisticRegression(C=1e6).fit(MARGINS[:, None], LABELS)
    found = Calibration.fit(MARGINS, LABELS)
    assert found == pytest.approx((reference.coef_[0, 0], reference.intercept_[0]), abs=0.02)
    assert found == pytest.approx((2, -1), abs=0.12)


def test_calibration_never_reverses_a_ranking_and_survives_constant_margins():
    assert Calibration.fit(-MARGINS, LABELS).slope > 0
    assert Calibration.fit(np.zeros(5000), LABELS)(np.zeros(1)) == pytest.approx(LABELS.mean(), abs=0.001)


def test_the_threshold_maximises_youdens_index():
    false_positives, true_positives, _ = roc_curve(LABELS, MARGINS)
    flagged = choose_threshold(MARGINS, LABELS) <= MARGINS
    youden = flagged[LABELS == 1].mean() - flagged[LABELS == 0].mean()
    assert youden == pytest.approx((true_positives - false_positives).max())


@pytest.mark.parametrize("target", [0.5, 0.9, 1.0])
def test_the_threshold_just_reaches_a_target_sensitivity(target):
    reached = (MARGINS[LABELS == 1] >= choose_threshold(MARGINS, LABELS, sensitivity=target)).mean()
    assert target <= reached <= target + 1 / LABELS.sum()


def test_a_case_pools_recordings_and_not_segments():
    margins, recordings, cases = (
        np.array([1.0, 3, 2, 8, 5]),
        np.array([0, 0, 0, 1, 2]),
        np.array([7, 7, 7, 7, 9]),
    )
    assert pool(margins, recordings, cases, "mean") == {7: 5, 9: 5}
    assert pool(margins, recordings, cases, "max") == {7: 8, 9: 5}


def test_duration_bounds_are_normal_only_when_the_durations_are():
    rng = np.random.default_rng(1)
    normal, skewed = rng.normal(2, 0.3, 500), rng.exponential(1, 500)
    assert duration_bounds(normal) == pytest.approx(
        normal.mean() + np.array([-1.96, 1.96]) * normal.std(ddof=1), abs=1e-3
    )
    assert duration_bounds(skewed) == pytest.approx(np.percentile(skewed, [2.5, 97.5]))


def test_the_clip_length_follows_the_papers_formula_up_to_the_cap():
    durations = np.random.default_rng(1).exponential(1, 2000) + 0.2
    frames = 1 + (durations * 16000) // 512
    assert clip_frames(frames, durations, 99) == math.ceil(np.percentile(durations, 97.5) * 16000 / 512) + 1
    assert clip_frames(frames, durations, 1.0) == math.ceil(16000 / 512) + 1
    assert clip_frames(np.full(2000, 128), durations, 1.0) == 128


def test_images_are_cropped_or_padded_with_zeros_on_the_right():
    shaper = Shaper(np.ones((1, 1, 1)), np.full((1, 1, 1), 2.0), frames=3)
    shaped = shaper.shape_all([np.array([[[3.0, 5]]]), np.array([[[1.0, 3, 5, 7]]])])
    assert shaped[:, 0, 0].tolist() == [[1, 2, 0], [0, 1, 2]]


def test_a_sequence_becomes_its_means_then_its_deviations():
    assert convert(np.array([[1.0, 3], [5, 5]]), "vector").tolist() == [2, 5, 1, 0]
