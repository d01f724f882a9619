import numpy as np
import pytest
from sklearn.feature_selection import RFE, SelectKBest
from sklearn.naive_bayes import GaussianNB
from sklearn.svm import LinearSVC

from chestlab.errors import InputError
from chestlab.models import LinearSvm
from chestlab.representations import ImfCepstra, MfccFrames
from chestlab.selectors import Columns, FuzzyRough, MinMax, Rfe, Sffs, Vote


def table(width=10):
    """Features 2 and 5 carry the label."""
    y = (np.arange(150) % 3 == 0).astype(int)
    X = np.random.default_rng(0).normal(size=(150, width))
    X[:, [2, 5]] += 2.5 * y[:, None]
    return X, y


def chosen(selector, width=10):
    return np.flatnonzero(selector.fit(*table(width)).get_support()).tolist()


def test_columns_are_found_by_name_pattern_or_position():
    names = ["plain_window2_c1", "hilbert_*_entropy", 169]
    assert chosen(Columns(names, ImfCepstra()), 312) == [12, 168, 309, 310]
    assert chosen(Columns("c1 *", MfccFrames()), 26) == [1, 14]


@pytest.mark.parametrize(
    ("names", "message"), [(["plain_windw2_c1"], "mean 'plain_window2_c1'"), ([0], "1 to 312"), ([], "empty")]
)
def test_a_column_that_is_not_there_is_refused(names, message):
    with pytest.raises(InputError, match=message):
        chosen(Columns(names, ImfCepstra()), 312)


def test_the_vote_counts_every_voter_on_every_part():
    vote = Vote([Columns([1, 2]), Columns([2, 3, 4])], size=2, folds=3)
    assert chosen(vote) == [1, 2]  # of those with one voter, the feature that carries the label
    assert vote.votes_[:5].tolist() == [4, 8, 4, 4, 0]
    assert chosen(Vote([Columns([1])], size=5)) == [0]
    assert chosen(Vote([FuzzyRough(), Sffs()], size=2, random_state=0)) == [2, 5]


@pytest.mark.parametrize(("polarity", "low"), [("unipolar", 0), ("bipolar", -1)])
def test_min_max_scales_and_then_selects(polarity, low):
    selector = MinMax(polarity, SelectKBest(k=2))
    assert chosen(selector) == [2, 5]
    scaled = selector.transform(table()[0])
    np.testing.assert_allclose([scaled.min(axis=0), scaled.max(axis=0)], [[low, low], [1, 1]], atol=1e-12)
    assert not hasattr(MinMax(), "get_support")


@pytest.mark.parametrize("neighbours", ["fuzzy", "crisp"])
@pytest.mark.parametrize("criterion", ["entropy", "dependency"])
def test_each_fuzzy_rough_variant_follows_its_definition(neighbours, criterion):
    selector = FuzzyRough(max_features=2, neighbours=neighbours, criterion=criterion, inclusion=0.83)
    assert chosen(selector) == [2, 5]
    X, y = table()
    scaled = X[:, [2, 5]] / X[:, [2, 5]].std(axis=0)
    distance = np.abs(scaled[:, None] - scaled).max(axis=2)
    alike = distance <= 1 if neighbours == "crisp" else np.maximum(1 - distance / 2, 0)
    share = (alike * (y[:, None] == y)).sum(axis=1) / alike.sum(axis=1)
    expected = np.mean(-np.log2(share) if criterion == "entropy" else share < 0.83)
    assert selector.entropies_[-1] == pytest.approx(expected, abs=1e-4)


def test_rfe_ranks_by_the_given_model_as_scikit_learn_does():
    ours = Rfe(LinearSvm([0.001, 0.1, 5]), drop=0, size=5)
    assert chosen(ours) == chosen(RFE(LinearSVC(C=0.1, dual=False), n_features_to_select=5))
    assert {2, 5} <= set(chosen(Rfe(LinearSvm(0.1))))
    assert chosen(Rfe(GaussianNB(), size=4)) == chosen(SelectKBest(k=4))
