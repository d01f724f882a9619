"""Each challenge's score against a confusion matrix worked by hand."""

import numpy as np
import pandas as pd
import pytest

from chestlab.tasks import Classes, Findings, TwoClasses, in_challenge
from chestlab.tasks.decision import Aim


def scores(challenge, classes, confusion):
    """A row of ``confusion`` for each true class; a column past the last class counts the unscored."""
    task = in_challenge((TwoClasses if len(classes) == 2 else Classes)(tuple(classes)), challenge)
    labels, decided = np.array([cell for cell, n in np.ndenumerate(confusion) for _ in range(n)]).T
    rows = pd.DataFrame(
        task.label_columns(labels[:, None])
        | task.score_columns([np.full((len(labels), len(classes)), 1 / len(classes))])
        | task.decision_columns([np.where(decided < len(classes), decided, np.nan)])
    ).assign(status="ok", stratum="", subject=range(len(labels)))
    return {name: own.value for name, own in task.statistics(rows).items() if "challenge" in name}


def test_sprsound_needs_the_exact_class_and_its_first_task_does_not():
    found = scores("sprsound", ["normal", "adventitious", "poor quality"], [[9, 1, 0], [1, 4, 1], [1, 1, 2]])
    assert found == pytest.approx(
        {
            "challenge_sensitivity": 0.6,
            "challenge_specificity": 0.9,
            "challenge_score": (0.75 + 0.72) / 2,
            "binary_challenge_score": (0.85 + 1.44 / 1.7) / 2,
        }
    )


def test_icbhi_pools_the_three_adventitious_classes():
    confusion = [[6, 1, 1, 0], [2, 3, 0, 1], [0, 0, 1, 1], [0, 1, 1, 0]]
    found = scores("icbhi2017", ["normal", "crackle", "wheeze", "both"], confusion)
    assert found["challenge_score"] == pytest.approx((4 / 10 + 6 / 8) / 2)


@pytest.mark.parametrize("order", [[0, 1, 2], [0, 2, 1]])
def test_physionet_weighs_each_patient_by_their_true_class(order):
    classes, confusion = (
        np.array(["absent", "present", "unknown"]),
        np.array([[7, 2, 1], [1, 3, 0], [1, 0, 1]]),
    )
    found = scores("physionet2022", classes[order].tolist(), confusion[order][:, order])
    assert found == pytest.approx({"challenge_score": (7 + 5 * 3 + 3) / (10 + 5 * 4 + 3 * 2)})


def test_a_case_without_a_score_is_an_error():
    found = scores("cinc2016", ["normal", "abnormal"], [[8, 1, 1], [1, 2, 1]])
    assert found == pytest.approx({"challenge_score": (0.8 + 0.5) / 2})


def test_missing_everything_scores_nothing():
    assert scores("sprsound", ["normal", "adventitious"], [[0, 2], [2, 0]]) == {"challenge_score": 0}


def test_a_task_that_the_challenge_does_not_pose_has_no_score():
    assert not scores("physionet2022", ["absent", "present"], [[1, 1], [1, 1]])
    assert not scores("sprsound", ["wheeze", "fine crackle"], [[1, 1], [1, 1]])
    assert in_challenge(findings := Findings(("normal", "noisy")), "cinc2016") is findings


def test_the_average_score_gives_a_rare_class_no_more_weight_than_a_common_one():
    labels, (question,) = np.repeat([0, 1, 2], [80, 18, 2]), Classes(("normal", "a", "b")).questions
    decision = Aim(metric="average_score").fit(question, np.full((100, 3), 1 / 3), labels)
    assert decision.weights == pytest.approx([1 / 9, 4 / 9, 4 / 9])
