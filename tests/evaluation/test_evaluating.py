import multiprocessing
import sys
import time

import pytest
from sklearn.linear_model import LogisticRegression

from chestlab.evaluation import GroupedKFold
from chestlab.evaluation.evaluate import Scoring, evaluating
from chestlab.parallel import on_cores
from tests.support import evaluate, pipeline, simulated_study

SUBJECTS, SEGMENTS = 24, 48


def held_refit(gate):
    """A pipeline whose fit on every case waits for a file, and fails if it says so."""

    class Held(LogisticRegression):
        def fit(self, features, labels):
            deadline = time.monotonic() + 60
            while len(labels) == SEGMENTS and not gate.exists():
                assert time.monotonic() < deadline, "the result waited for the refit"
                time.sleep(0.01)
            if gate.is_dir():
                raise ValueError("the refit failed")
            return super().fit(features, labels)

    return pipeline(model=Held(C=0.1))


@pytest.fixture
def study():
    # So few folds that joblib hands each out alone, and none in a batch with the refit.
    study = simulated_study(GroupedKFold(folds=3), subjects=SUBJECTS)
    assert len(study.segments(pipeline())[0].features) == SEGMENTS
    return study


def test_the_result_comes_before_the_refit_ends_and_equals_a_serial_one(study, tmp_path):
    gate, scoring = tmp_path / "gate", Scoring(bootstrap=10, permutations=1)
    with on_cores(2), evaluating(study, held_refit(gate), scoring) as (result, refit):
        gate.touch()
        result, fit = refit(result)
    serial, _ = evaluate(study, pipeline(), scoring)
    assert result.metrics["threshold"] == fit.screener.threshold
    assert result.metrics == pytest.approx({name: serial.metrics[name] for name in result.metrics})


@pytest.mark.parametrize("terminal", [False, True])
def test_an_error_in_the_body_cancels_the_refit_quietly(terminal, study, tmp_path, recwarn, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)  # which has a progress bar
    held = held_refit(tmp_path / "gate")
    with pytest.raises(KeyboardInterrupt), on_cores(2), evaluating(study, held, Scoring(bootstrap=10)):
        raise KeyboardInterrupt
    assert not multiprocessing.active_children()
    assert [str(warning.message) for warning in recwarn] == []


def test_an_error_in_the_refit_is_raised(study, tmp_path):
    gate = tmp_path / "gate"
    with on_cores(2), evaluating(study, held_refit(gate), Scoring(bootstrap=10)) as (result, refit):
        gate.mkdir()
        with pytest.raises(ValueError, match="the refit failed"):
            refit(result)
