import numpy as np
import pytest
import torch
from sklearn.metrics import roc_auc_score

from chestlab.errors import InputError
from chestlab.models import CycleNet
from chestlab.neural.bedside import DIASTOLE, SYSTOLE, Bedside
from chestlab.neural.crops import summed
from chestlab.neural.cycle_training import pooled_murmur
from chestlab.neural.frames import CYCLE, UNLABELLED, centred, frame_logits, frame_states
from chestlab.neural.unclear import noise_shares
from tests.models.test_murmur_net import hearts

SMALL = {"channels": 16, "batch_size": 8, "steps": 60, "epochs": 1, "devices": 0.3, "random_state": 0}


@pytest.fixture(scope="module")
def trained():
    X, y, annotations = hearts(12, 0)
    return CycleNet(**SMALL, members=2).fit(X, y, annotations=annotations)


def test_it_scores_new_hearts_as_its_members_do_in_torch(trained):
    X, y, _ = hearts(20, 1)
    margins = trained.decision_function(X)
    assert roc_auc_score(y, margins) > 0.95
    each = [
        pooled_murmur(torch.tensor(frame_logits(own, centred(X[0].T)))).item() for own in trained.members_
    ]
    assert each[0] != each[1]
    assert margins[0] == pytest.approx(np.mean(each), abs=1e-4)


def test_joined_models_average_all_their_networks(trained):
    X, y, _ = hearts(4, 1)
    other = CycleNet(**SMALL | {"steps": 1}).fit(X, y)
    expected = (2 * trained.decision_function(X) + other.decision_function(X)) / 3
    assert other.joined([trained, other]).decision_function(X) == pytest.approx(expected)


def test_a_start_keeps_what_was_learnt_and_serves_other_classes(trained):
    X, y, _ = hearts(12, 2)
    further = CycleNet(steps=1, epochs=1, members=2, start_from="elsewhere", random_state=0)
    margins = further.fit(X, y, start=trained).decision_function(X)
    assert np.corrcoef(margins, trained.decision_function(X))[0, 1] > 0.95
    assert further.fit(X, np.arange(12) % 3, start=trained).decision_function(X).shape == (12, 3)


def test_noise_is_that_of_diastole_over_the_heart_sounds_at_any_gain():
    states = np.tile([0, 1, 1, 2, 3, 3, 3], 5)
    frames = np.array([2.0, 9, 4, -1])[states, None] + np.zeros(32)
    for gain in (0, -5):
        assert noise_shares(frames + gain, 50 * np.eye(4)[states]).sum() == pytest.approx(-1 - 3)


@pytest.mark.parametrize("names", [("absent", "present", "unknown"), ("absent", "Unknown", "present")])
def test_an_unclear_class_is_told_by_its_noise_wherever_it_stands(trained, names):
    def with_noisy(count, seed):
        X, y, _ = hearts(count, seed)
        noisy = [summed(clip, np.full_like(clip, clip.max() - 0.5)) for clip in X[:6]]
        present = names.index("present")
        return [*X, *noisy], np.append(y * present, [3 - present] * 6)

    model = CycleNet(steps=1, epochs=1, unclear="unknown", start_from="elsewhere", random_state=0)
    model.fit(*with_noisy(12, 2), start=trained, class_names=names)
    X, y = with_noisy(20, 3)
    margins = model.joined([model, model]).decision_function(X)
    assert margins == pytest.approx(model.decision_function(X))
    for place in (1, 2):
        pair = np.isin(y, [0, place])
        assert roc_auc_score(y[pair] == place, margins[pair, place]) > 0.95


def test_an_unclear_class_that_is_not_there_is_warned_of(caplog):
    X, y, _ = hearts(4, 0)
    assert CycleNet(steps=1, epochs=1, unclear="unknown").fit(X, y).decision_function(X).shape == (4,)
    assert "model.unclear is 'unknown'" in caplog.text


@pytest.mark.parametrize("phase", [SYSTOLE, DIASTOLE])
def test_a_simulated_murmur_stays_in_its_phase(phase):
    bedside, states = Bedside(32, np.random.default_rng(0)), frame_states(hearts(1, 0)[2][0], CYCLE, 240)
    added = bedside.with_murmur(np.zeros((240, 32), np.float32), states, phase).max(axis=1)
    assert added[states == phase].mean() > 0.3
    assert added[states == SYSTOLE + DIASTOLE - phase].max() < 1e-6
    assert bedside.can_hold_murmur(states, phase)
    assert not bedside.can_hold_murmur(np.where(np.arange(240) < 120, states, UNLABELLED), phase)


@pytest.mark.parametrize("setting", [{"members": 0}, {"devices": 2}, {"start_from": "chestlab:murmur"}])
def test_bad_settings_are_named(setting):
    with pytest.raises(InputError, match=f"model.{next(iter(setting))}"):
        CycleNet(**setting).fit(*hearts(4, 0)[:2])
