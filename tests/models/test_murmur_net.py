import numpy as np
import pytest
import torch
from sklearn.metrics import roc_auc_score

from chestlab.audio import Event
from chestlab.errors import InputError
from chestlab.models import MurmurNet
from chestlab.neural.frames import CYCLE, centred, frame_logits
from chestlab.neural.murmur import pooled_murmur

SMALL = {"channels": 16, "batch_size": 12, "steps": 50, "epochs": 2, "random_state": 0}


def hearts(count, seed):
    """All have a noise between the sounds. It is a murmur if it falls in systole, and not in diastole."""
    random, y = np.random.default_rng(seed), np.arange(count) % 2
    phase = np.arange(240) % 40
    frames = random.normal(0, 0.3, (count, 8, 240)).astype(np.float32)
    frames[:, :3, (phase < 5) | ((phase >= 15) & (phase < 20))] += 2
    for sequence, murmur in zip(frames, y, strict=True):
        sequence[4:, np.abs(phase - (10 if murmur else 30)) < 4] += 1
    edges = list(zip([0, 5, 15, 20], [5, 15, 20, 40], CYCLE, strict=True))
    events = [
        Event((beat + a) / 50, (beat + b) / 50, name) for beat in range(0, 240, 40) for a, b, name in edges
    ]
    return list(frames), y, [events] * count


@pytest.mark.parametrize("annotated", [True, False])
def test_it_learns_where_in_the_cycle_a_murmur_lies(annotated):
    X, y, annotations = hearts(12, 0)
    model = MurmurNet(**SMALL).fit(X, y, annotations=annotations if annotated else None)
    unseen, truth, _ = hearts(20, 1)
    margins = model.decision_function(unseen)
    assert roc_auc_score(truth, margins) > 0.95
    logits = frame_logits(model.weights_, centred(unseen[0].T))
    assert margins[0] == pytest.approx(pooled_murmur(torch.tensor(logits)).item(), abs=1e-4)
    if annotated:
        assert (logits[10::40, :4].argmax(axis=1) == CYCLE.index("systole")).all()


def test_frames_at_another_rate_are_refused():
    X, y, annotations = hearts(4, 0)
    with pytest.raises(InputError, match="heart_mel"):
        MurmurNet(**SMALL).fit([sequence[:, ::2] for sequence in X], y, annotations=annotations)


@pytest.mark.parametrize("setting", [{"epochs": 0}, {"dropout": 1}, {"channels": 2.5}])
def test_bad_settings_are_named(setting):
    with pytest.raises(InputError, match=f"model.{next(iter(setting))}"):
        MurmurNet(**setting).fit(*hearts(4, 0)[:2])


def test_it_tells_three_classes_apart():
    def three_kinds(seed):
        X, y, annotations = hearts(18, seed)
        for row in range(1, 18, 4):  # these murmurs are lower
            X[row], y[row] = X[row][[0, 1, 2, 7, 6, 5, 3, 3]], 2
        return X, y, annotations

    (X, y, annotations), (unseen, truth, _) = three_kinds(0), three_kinds(1)
    model = MurmurNet(**SMALL).fit(X, y, validation=(unseen, truth), annotations=annotations)
    assert model.decision_function(unseen).shape == (18, 3)
    assert model.score(unseen, truth) > 0.85
