import numpy as np
import pytest
from scipy import special
from sklearn import metrics
from sklearn.linear_model import LogisticRegression

from chestlab import InputError
from chestlab.tasks import Question
from chestlab.tasks.calibration import Calibration
from chestlab.tasks.decision import Aim

RNG = np.random.default_rng(0)
MARGINS = RNG.normal(size=(5000, 1))
LABELS = (RNG.random(5000) < special.expit(2 * MARGINS[:, 0] - 1)).astype(int)
CHANCES = Calibration([2], [-1])([MARGINS])
TWO, THREE = Question("", ("well", "ill")), Question("", ("well", "wheeze", "crackle"))

MARGINS3 = RNG.normal(size=(5000, 2))
CHANCES3 = Calibration([1.5], [-1, -3])([MARGINS3])
LABELS3 = (RNG.random((5000, 1)) > CHANCES3.cumsum(axis=1)).sum(axis=1)


def test_calibration_recovers_the_true_sigmoid_as_logistic_regression_does():
    sources = [MARGINS, MARGINS + np.random.default_rng(1).normal(size=(5000, 1)) + LABELS[:, None]]
    for count in (1, 2):
        expected = LogisticRegression(C=1e6).fit(np.hstack(sources[:count]), LABELS)
        slopes, intercepts = Calibration.fit(sources[:count], LABELS)
        assert slopes + intercepts == pytest.approx([*expected.coef_[0], *expected.intercept_], abs=0.02)


def test_calibration_recovers_the_true_softmax():
    slopes, intercepts = Calibration.fit([MARGINS3], LABELS3)
    assert slopes + intercepts == pytest.approx([1.5, -1, -3], abs=0.15)


def test_calibration_never_reverses_a_ranking_and_survives_constant_margins():
    assert Calibration.fit([-MARGINS], LABELS).slopes[0] > 0
    flat = Calibration.fit([0 * MARGINS], LABELS)([np.zeros((1, 1))])
    assert flat[0, 1] == pytest.approx(LABELS.mean(), abs=0.001)


@pytest.mark.parametrize(
    ("aim", "gain"),
    [
        (Aim(), metrics.balanced_accuracy_score),
        (Aim(metric="accuracy"), metrics.accuracy_score),
        (Aim(metric="f1"), metrics.f1_score),
        (Aim(costs={"ill": 5}), lambda y, decided: -(5 * (y > decided) + (y < decided)).mean()),
    ],
)
def test_no_threshold_meets_an_aim_better(aim, gain):
    reached = gain(LABELS, aim.fit(TWO, CHANCES, LABELS)(CHANCES))
    assert reached >= max(gain(LABELS, (CHANCES[:, 1] >= cut).astype(int)) for cut in np.linspace(0, 1, 30))


def test_each_aim_at_several_classes_wins_on_its_own_measure():
    gains = {
        Aim(): metrics.balanced_accuracy_score,
        Aim(metric="accuracy"): metrics.accuracy_score,
        Aim(metric="f1"): lambda y, decided: metrics.f1_score(y, decided, average="macro"),
        Aim(costs=(1, 8, 1)): lambda y, decided: -(np.array([1, 8, 1])[y] * (y != decided)).mean(),
    }
    decided = {aim: aim.fit(THREE, CHANCES3, LABELS3)(CHANCES3) for aim in gains}
    for aim, gain in gains.items():
        assert max(gains, key=lambda other: gain(LABELS3, decided[other])) == aim


@pytest.mark.parametrize("target", [0.5, 0.9, 1.0])
@pytest.mark.parametrize(
    ("question", "chances", "labels"), [(TWO, CHANCES, LABELS), (THREE, CHANCES3, LABELS3)]
)
def test_the_decision_just_reaches_a_target_sensitivity(target, question, chances, labels):
    reached = (Aim(sensitivity=target).fit(question, chances, labels)(chances)[labels > 0] > 0).mean()
    assert target <= reached <= target + 1 / (labels > 0).sum()


def test_a_target_sensitivity_counts_the_ill_who_get_no_score():
    decided = Aim(sensitivity=0.72).fit(TWO, CHANCES, LABELS, scored_share=0.8)(CHANCES)
    assert decided[LABELS == 1].mean() == pytest.approx(0.9, abs=0.001)


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"sensitivity": 0.9, "metric": "f1"}, "two aims"),
        ({"metric": "f2"}, "Did you mean 'f1'|Choose from"),
        ({"costs": [1, 5]}, "a cost for each of well, wheeze, crackle"),
        ({"costs": {"wheez": 2}}, "Did you mean 'wheeze'"),
        ({"costs": [1, 0, 1]}, "above 0"),
    ],
)
def test_a_wrong_aim_gets_its_cure(settings, message):
    with pytest.raises(InputError, match=message):
        Aim(**settings).costs_of(THREE)


def test_costs_allow_for_new_cases_being_mixed_otherwise():
    labels, question = np.repeat([0, 1, 2], [50, 40, 10]), Question("", ("absent", "present", "unknown"))
    aim = Aim(costs=[1, 5, 3], prevalence={"absent": 0.8, "present": 0.1, "unknown": 0.1})
    weights = np.array(aim.fit(question, np.full((100, 3), 1 / 3), labels).weights)
    assert weights / weights[0] == pytest.approx([1, 5 * 0.25 / 1.6, 3 / 1.6])
    with pytest.raises(InputError, match="a share for each of absent, present, unknown"):
        Aim(costs=[1, 5, 3], prevalence={"present": 0.1}).costs_of(question)
    with pytest.raises(InputError, match="serves only"):
        Aim(prevalence=[0.9, 0.1])
