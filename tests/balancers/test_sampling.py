import numpy as np
import pytest
from imblearn.over_sampling import SMOTE

from chestlab.balancers import Adasyn, ClassWeight, Examples, RandomOver, Resample, Smote
from chestlab.errors import InputError


def examples(negatives, positives, shape=(4,), gap=1.0):
    labels = np.repeat([0, 1], [negatives, positives])
    noise = np.random.default_rng(0).normal(size=(len(labels), *shape))
    return Examples((noise.T + gap * labels).T.astype(np.float32), labels, np.arange(len(labels)))


def balance(balancer, given):
    return balancer.balance(given, waveforms=None, seed=3)


def test_smote_on_images_is_imbalanced_learns_on_their_pixels():
    given = examples(30, 10, shape=(2, 3, 5))
    expected, _ = SMOTE(random_state=3).fit_resample(given.features.reshape(40, -1), given.labels)
    np.testing.assert_array_equal(balance(Smote(), given).features, expected.reshape(60, 2, 3, 5))


@pytest.mark.parametrize(("counts", "gap"), [((40, 10), 1), ((41, 40), 1), ((40, 10), 100), ((20, 20), 1)])
def test_adasyn_always_evens_the_classes(counts, gap):
    negatives, positives = np.bincount(balance(Adasyn(), examples(*counts, gap=gap)).labels)
    assert negatives == counts[0]
    assert negatives <= positives <= 1.2 * negatives


@pytest.mark.parametrize("balancer", [Smote(), Adasyn()])
def test_a_minority_of_three_is_refused_with_the_cure(balancer):
    with pytest.raises(InputError, match=r"balancer\.neighbours=2"):
        balance(balancer, examples(30, 3))


@pytest.mark.parametrize(("bias", "expected"), [(0, [56, 14]), (0.5, [46, 24]), (1, [35, 35])])
def test_resample_draws_wekas_class_sizes(bias, expected):
    assert np.bincount(balance(Resample(bias=bias), examples(80, 20)).labels) == pytest.approx(
        expected, abs=1
    )


def test_class_weight_gives_each_class_half():
    weighted = balance(ClassWeight(), examples(30, 10))
    assert np.bincount(weighted.labels, weighted.weights) == pytest.approx([20, 20])


def test_oversampling_copies_sequences_of_any_length():
    sequences = [np.full((2, length), length) for length in range(1, 6)]
    balanced = balance(RandomOver(), Examples(sequences, np.array([0, 0, 0, 0, 1]), np.arange(5)))
    assert [sequence.shape[1] for sequence in balanced.features] == [1, 2, 3, 4, 5, 5, 5, 5]


@pytest.mark.parametrize("balancer", [Smote(), Adasyn(), RandomOver()])
def test_every_smaller_class_grows_even_one_that_touches_no_other(balancer):
    labels = np.repeat([0, 1, 2], [10, 40, 20])
    features = np.random.default_rng(0).normal(size=(70, 4)) + 100 * (labels == 0)[:, None]
    balanced = balance(balancer, Examples(features, labels, np.arange(70)))
    assert np.bincount(balanced.labels) == pytest.approx([40, 40, 40], abs=3)
    np.testing.assert_array_equal(balanced.features[:, 0] > 50, balanced.labels == 0)
