import numpy as np
import pytest
from sklearn.metrics import brier_score_loss
from sklearn.model_selection import StratifiedGroupKFold, cross_val_predict
from sklearn.naive_bayes import GaussianNB
from sklearn.utils.class_weight import compute_sample_weight

from chestlab.errors import InputError
from chestlab.selectors import FuzzyRough, Rfe, Sffs
from chestlab.selectors.sffs import floating_search


def table(rows=240):
    """Features 2 and 5 carry the label, 6 is constant and the rest are noise."""
    y = (np.arange(rows) % 3 == 0).astype(int)
    X = np.random.default_rng(0).normal(size=(rows, 10))
    X[:, [2, 5]] += 2.0 * y[:, None]
    X[:, 6] = 1.0
    return X, y


@pytest.mark.parametrize(
    "selector",
    [
        FuzzyRough(max_features=2),
        FuzzyRough(max_features=2, max_rows=120, random_state=0),
        Sffs(tolerance=0.01),
    ],
)
def test_finds_the_features_that_carry_the_label(selector):
    X, y = table()
    np.testing.assert_array_equal(selector.fit(X, y).transform(X), X[:, [2, 5]])


@pytest.mark.parametrize("selector", [FuzzyRough(), Sffs()])
def test_keeps_one_feature_when_none_varies(selector):
    assert selector.fit(np.ones((12, 4)), np.arange(12) % 2).get_support().sum() == 1


def test_fuzzy_entropy_follows_its_definition():
    X, y = table(30)
    X, groups = X[:, :6], np.arange(30) // 2
    selector = FuzzyRough(max_features=3).fit(X, y, groups)
    scaled = (X / (2 * X.std(axis=0)))[:, selector.order_]
    surprises = []
    for i in range(30):
        others = [j for j in range(30) if j == i or groups[j] != groups[i]]
        alike = np.array([max(0, 1 - np.abs(scaled[i] - scaled[j]).max()) for j in others])
        surprises.append(-np.log2(alike[y[others] == y[i]].sum() / alike.sum()))
    assert selector.entropies_[-1] == pytest.approx(np.mean(surprises), rel=1e-4)


def test_fuzzy_rough_skips_a_copy_and_finds_a_partner_that_is_useless_alone():
    rng = np.random.default_rng(0)
    first, second, noise = rng.random((3, 300)) < [[0.5], [0.25], [0.5]]
    X = np.column_stack([first, first, second, noise]).astype(float)
    selector = FuzzyRough(radius=1.0).fit(X, first ^ second)
    assert selector.order_.tolist() == [0, 2]
    assert selector.entropies_[-1] == pytest.approx(0, abs=1e-5)


def test_the_sffs_criterion_is_naive_bayes_on_held_out_subjects():
    X, y = table()
    groups = np.arange(len(y)) // 6
    selector = Sffs().fit(X, y, groups)
    model, folds = GaussianNB(priors=[0.5, 0.5]), StratifiedGroupKFold(3)
    scores = cross_val_predict(
        model, selector.transform(X), y, groups=groups, cv=folds, method="predict_proba"
    )
    expected = brier_score_loss(y, scores[:, 1], sample_weight=compute_sample_weight("balanced", y))
    assert selector.loss_ == pytest.approx(expected, rel=1e-4)


def test_floating_drops_an_early_choice_that_forward_search_would_keep():
    known = {(0,): 0.5, (0, 1): 0.4, (0, 1, 2): 0.3, (1, 2): 0.2, (1, 2, 3): 0.1}

    def losses(chosen, changed, sign):
        return np.array([known.get(tuple(sorted({*chosen} ^ {feature})), 1.0) for feature in changed])

    assert floating_search(losses, 5, 3) == [(0.5, [0]), (0.2, [1, 2]), (0.1, [1, 2, 3])]


def test_sffs_refuses_a_class_of_one_subject():
    X, y = table(30)
    with pytest.raises(InputError, match="two subjects"):
        Sffs().fit(X, y, np.where(y == 1, -1, np.arange(30)))


@pytest.mark.parametrize("selector", [Sffs(tolerance=0.01), FuzzyRough(max_features=2), Rfe(size=2), Rfe()])
def test_each_of_three_classes_keeps_the_feature_that_marks_it(selector):
    y = np.arange(240) % 3
    X = np.random.default_rng(0).normal(size=(240, 10))
    X[:, [2, 5]] += 5.0 * (y[:, None] == [1, 2])
    chosen = set(selector.fit(X, y).get_support(indices=True))
    assert {2, 5} <= chosen
    assert len(chosen) <= 5
