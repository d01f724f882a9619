import copy

import numpy as np
import pytest
import torch
from sklearn.metrics import roc_auc_score

from chestlab import Audio, Event, InputError
from chestlab.dsp import lung_sounds
from chestlab.models import LungNet
from chestlab.neural.crops import Example
from chestlab.neural.lung_frames import FINE, GAP, RATE, ROWS, attended
from chestlab.neural.lungs import NOT_HEALTHY, Shares, Strips, pooled_clips
from chestlab.neural.members import members_of
from chestlab.representations import LungMel

SMALL = {"channels": 12, "batch_seconds": 14, "steps": 100, "epochs": 1, "random_state": 0}
SOUNDS = {"normal": None, "crackle": lung_sounds.crackles, "wheeze": lung_sounds.wheeze}


def breaths(count, seed, kinds=tuple(SOUNDS)):
    """Two seconds of noise each, with the sound of its class in the second of them."""
    random, X, annotations = np.random.default_rng(seed), [], []
    y = np.arange(count) % len(kinds)
    for kind in np.array(kinds)[y]:
        samples = random.standard_normal(2 * RATE)
        if SOUNDS[kind]:
            sound = SOUNDS[kind](random, RATE)[:RATE]
            samples[RATE : RATE + len(sound)] += (
                (20 if kind == "crackle" else 5) * sound / np.abs(sound).max()
            )
        X.append(LungMel().extract(Audio(0.02 * samples.astype(np.float32), RATE)))  # as `prepare` leaves it
        annotations.append([Event(1.0, 2.0, kind)])
    return X, y, annotations


def test_it_names_the_sounds_and_finds_where_they_are():
    X, y, annotations = breaths(60, 0)
    annotations[0] = None
    model = LungNet(**SMALL | {"steps": 200}, interference=0).fit(X, y, annotations=annotations)
    unseen, truth, _ = breaths(30, 1)
    assert model.score(unseen, truth) >= 0.85
    shares = model.frame_margins(unseen[2])
    assert shares.sum(axis=0) == pytest.approx(model.decision_function(unseen)[2])
    assert (shares[:, 2] - shares[:, 0]).argmax() >= 48


def test_simulated_sounds_teach_it_a_kind_that_the_training_set_lacks():
    X, y, _ = breaths(40, 0, ("normal", "crackle"))
    model = LungNet(**SMALL, interference=0, simulated=0.6).fit(X, y)
    unseen, truth, _ = breaths(30, 1, ("normal", "wheeze"))
    assert roc_auc_score(truth, model.decision_function(unseen)) >= 0.9


def test_a_clip_of_one_frame_and_one_longer_than_a_batch_train_and_score():
    X, y, _ = breaths(6, 0)
    X[0], X[1] = X[0][:, :1], np.tile(X[1], 20)
    model = LungNet(**SMALL | {"steps": 5}, interference=1, simulated=0.5, lengthened=0.5, deepened=0.5).fit(
        X, y
    )
    assert np.isfinite(model.decision_function(X)).all()


def test_members_are_averaged_and_a_lone_network_of_format_4_still_scores():
    X, y, _ = breaths(6, 0)
    model = LungNet(**SMALL | {"steps": 2}, members=2).fit(X, y)
    alone = [copy.copy(model) for _ in range(2)]
    for own, weights in zip(alone, members_of(model.weights_), strict=True):
        own.weights_ = weights
        del own.members, own.lengthened, own.deepened
    first, second = (own.decision_function(X) for own in alone)
    assert not np.allclose(first, second)
    assert model.decision_function(X) == pytest.approx((first + second) / 2, abs=1e-5)
    assert alone[0].get_params()["members"] == 1


def test_a_lengthened_clip_keeps_its_sound_and_a_deepened_one_is_lower_and_slower():
    tone = Audio(np.sin(2 * np.pi * 600 * np.arange(RATE) / RATE).astype(np.float32), RATE)
    clips = [breaths(1, 0)[0][0].T, LungMel().extract(tone).T]
    examples = [Example(clip, np.full(len(clip), label), label) for label, clip in enumerate(clips)]

    def drawn(**shares):
        [batch] = Strips(examples, np.arange(2), Shares(**shares), length=4000, steps=1, seed=0)
        strip, states, members, labels = (part.numpy() for part in batch)
        assert set(labels) == {1}
        band = np.median(strip[0, states[0] == 1, FINE].argmax(axis=1))
        return members.sum(axis=1).mean(), (states == 1).sum() / len(labels), band

    (_, usual, band), (whole, own, _), (slow, _, low) = drawn(), drawn(lengthened=1), drawn(deepened=1)
    assert own == pytest.approx(usual, rel=0.1)
    assert whole > own + 50
    assert slow > 1.08 * usual
    assert low < band - 3


def test_other_frames_of_as_many_rows_are_not_taken_for_lung_mel(caplog):
    X = list(np.random.default_rng(0).normal(0, 40, (4, ROWS, 30)).astype(np.float32))  # as decibels might be
    model = LungNet(**SMALL | {"steps": 2}).fit(X, np.arange(4) % 2)
    assert "representation=lung_mel" in caplog.text
    assert np.isfinite(model.decision_function(X)).all()


@pytest.mark.parametrize(
    "setting",
    [
        {"epochs": 0},
        {"batch_seconds": 0.1},
        {"simulated": 1.0},
        {"interference": -1},
        {"members": 0},
        {"deepened": 2},
    ],
)
def test_a_bad_setting_is_named(setting):
    with pytest.raises(InputError, match=f"model.{next(iter(setting))}"):
        LungNet(**setting).fit(*breaths(3, 0)[:2])


def test_a_strip_keeps_its_clips_apart_and_pools_each_as_scoring_does():
    X, y, _ = breaths(6, 0)
    examples = [Example(clip.T, np.full(clip.shape[1], label)) for clip, label in zip(X, y, strict=True)]
    [batch] = Strips(examples, y, Shares(interference=0.5, simulated=0.5), length=2000, steps=1, seed=0)
    strip, states, members, labels = (part.numpy() for part in batch)
    assert not strip[0, ~members.any(axis=0)].any()
    assert set(labels) == {NOT_HEALTHY, 0, 1, 2}
    logits = torch.randn(2000, 6, generator=torch.Generator().manual_seed(0))
    for own, label, pooled in zip(members, labels, pooled_clips(logits, batch[2]), strict=True):
        first, last = np.flatnonzero(own)[[0, -1]]
        assert members[:, first - GAP : last + GAP + 1].sum() == own.sum()
        assert label == NOT_HEALTHY or set(states[0, own]) == {label}
        assert pooled.numpy() == pytest.approx(attended(logits.numpy()[own]).sum(axis=0), abs=1e-5)
