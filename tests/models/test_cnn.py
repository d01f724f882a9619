import numpy as np
import pytest
from sklearn.metrics import log_loss, roc_auc_score

from chestlab.balancers import RandomOver
from chestlab.evaluation import GroupedKFold
from chestlab.kinds import ImageStack
from chestlab.models import Cnn, FixedEpochCnn
from tests.support import evaluate, pipeline, simulated_study


def images(count, signal, seed):
    labels = np.arange(count) % 2
    pixels = np.random.default_rng(seed).normal(size=(count, 3, 12, 16)).astype(np.float32)
    pixels[labels == 1, 0, ::2] += signal
    return pixels, labels


def test_it_has_the_papers_layers():
    model = Cnn(epochs=1).fit(*images(8, 0, 0))
    kernels = [array.shape for name, array in model.weights_.items() if name.endswith("weight")]
    assert kernels == [(16, 3, 2, 2), (32, 16, 2, 2), (64, 32, 2, 2), (128, 64, 2, 2), (1, 128)]


@pytest.mark.parametrize("optimizer", ["adam", "rmsprop", "adadelta"])
def test_it_learns_stripes(optimizer):
    model = Cnn(epochs=12, batch_size=16, optimizer=optimizer, random_state=0).fit(*images(96, 1.5, 0))
    pixels, labels = images(60, 1.5, 1)
    assert roc_auc_score(labels, model.decision_function(pixels)) > 0.95


def test_it_stops_early_and_keeps_the_best_epoch():
    pixels, labels = images(40, 0, 1)
    model = Cnn(patience=3, batch_size=40, learning_rate=0.01, bfloat16=False, random_state=0)
    curve = model.fit(*images(40, 0, 0), validation=(pixels, labels)).history_["validation_loss"]
    assert len(curve) == np.argmin(curve) + 4
    kept = log_loss(labels, 1 / (1 + np.exp(-model.decision_function(pixels))))
    assert kept == pytest.approx(min(curve), abs=1e-5)


def test_the_seed_decides_the_weights():
    first, again, other = (
        Cnn(epochs=2, random_state=seed).fit(*images(16, 1, 0)).weights_["0.weight"] for seed in (0, 0, 1)
    )
    assert np.array_equal(first, again)
    assert not np.array_equal(first, other)


class Lazy:
    """Images that can be had only a batch at a time."""

    def __init__(self, pixels):
        self.shape, self._take, self.most = pixels.shape, pixels.take, 0

    def __len__(self):
        return self.shape[0]

    def __getitem__(self, rows):
        self.most = max(self.most, len(rows))
        return self._take(rows, axis=0)


def test_it_reads_a_batch_at_a_time():
    pixels, labels = images(24, 1, 0)
    lazy = Lazy(pixels)
    streamed, whole = (
        Cnn(epochs=2, batch_size=8, random_state=0)
        .fit(X, labels, validation=(X, labels))
        .decision_function(X)
        for X in (lazy, pixels)
    )
    np.testing.assert_array_equal(streamed, whole)
    assert lazy.most == 8


def test_it_tells_three_classes_apart_though_validation_lacks_one():
    pixels, labels = images(150, 0, 0)[0], np.arange(150) % 3
    pixels[np.arange(150), labels] += 1
    model = Cnn(channels=[8], epochs=10, batch_size=10, random_state=0)
    model.fit(pixels[:90], labels[:90], validation=(pixels[90:92], labels[90:92]))
    assert model.decision_function(pixels).shape == (150, 3)
    assert model.score(pixels[92:], labels[92:]) > 0.9


def test_in_one_dimension_each_row_is_a_channel():
    model = Cnn(dimensions=1, channels=[4, 5], epochs=1).fit(*images(8, 0, 0))
    kernels = [array.shape for name, array in model.weights_.items() if name.endswith("weight")]
    assert kernels == [(4, 36, 1, 2), (5, 4, 1, 2), (1, 5)]


def test_a_dense_layer_sees_where_a_pattern_lies():
    pixels, labels = images(120, 0, 0)
    pixels[labels == 0, :, :, 5] += 3
    pixels[labels == 1, :, :, 9] += 3
    model = FixedEpochCnn(channels=[4], dense=16, epochs=8, batch_size=10, random_state=0)
    assert model.fit(pixels[:80], labels[:80]).score(pixels[80:], labels[80:]) > 0.9
    assert len(model.history_["train_loss"]) == 8


def test_images_read_from_the_cache_give_the_scores_of_those_held_in_memory(monkeypatch):
    study = simulated_study(GroupedKFold(folds=2), subjects=16, recordings_per_subject=1)
    recipe = pipeline(model=Cnn(epochs=1, channels=(2, 2)), balancer=RandomOver())
    held, score, given = evaluate(study, recipe), Cnn.decision_function, set()
    monkeypatch.setattr("chestlab.screener.scaling.HELD_BYTES", 0)
    monkeypatch.setattr(Cnn, "decision_function", lambda self, X: given.add(type(X)) or score(self, X))
    assert evaluate(study, recipe).predictions.equals(held.predictions)
    assert ImageStack in given
