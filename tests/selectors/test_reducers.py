import numpy as np
import pytest
from sklearn.feature_selection import RFECV
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import StratifiedGroupKFold

from chestlab.errors import InputError
from chestlab.selectors import Autoencoder, Pca, Rfe

RNG = np.random.default_rng(0)
X = RNG.normal(size=(300, 10))
Y = (X[:, [1, 4, 7]].sum(axis=1) + RNG.normal(0, 0.5, 300) > 0).astype(int)
FACTORS = RNG.normal(size=(300, 3))
FLAT = FACTORS @ RNG.normal(0, 0.5, size=(3, 39)) + RNG.normal(0, 0.01, size=(300, 39))


def test_pca_projects_on_the_leading_eigenvectors():
    axes = np.linalg.eigh(np.cov(FLAT.T))[1][:, :-4:-1]
    np.testing.assert_allclose(
        abs(Pca(0.99).fit_transform(FLAT)), abs((FLAT - FLAT.mean(axis=0)) @ axes), atol=1e-8
    )


def test_rfe_one_at_a_time_equals_scikit_learns():
    subjects = np.arange(300) // 3
    theirs = RFECV(LogisticRegression(), cv=StratifiedGroupKFold(3), scoring="roc_auc").fit(
        X, Y, groups=subjects
    )
    np.testing.assert_array_equal(Rfe(drop=0).fit(X, Y, subjects).get_support(), theirs.support_)


@pytest.mark.parametrize("ranker", ["logistic", "random_forest"])
def test_rfe_keeps_the_features_that_matter(ranker):
    np.testing.assert_array_equal(
        Rfe(ranker, size=3, trees=20, random_state=0).fit_transform(X, Y), X[:, [1, 4, 7]]
    )


def test_rfe_copes_with_two_subjects_of_a_class_and_refuses_one():
    labels, subjects = (np.arange(300) < 6).astype(int), np.arange(300)
    assert Rfe().fit(X, labels, subjects // 3).get_support().any()
    with pytest.raises(InputError, match=r"set selector\.size"):
        Rfe().fit(X, labels, subjects // 6)


def test_the_autoencoders_code_holds_the_hidden_factors_and_repeats():
    code, again = (Autoencoder(epochs=30, random_state=0).fit_transform(FLAT) for _ in range(2))
    assert code.shape == (300, 15)
    np.testing.assert_array_equal(code, again)
    narrow = Autoencoder(layers=[20, 3], epochs=100, random_state=0).fit(FLAT)
    basis = np.column_stack([narrow.transform(FLAT), np.ones(300)])
    assert np.linalg.lstsq(basis, FACTORS)[1].sum() < 0.1 * np.square(FACTORS).sum()
    assert narrow.history_["train_loss"][-1] < 0.1 * FLAT.var()


@pytest.mark.parametrize(
    ("selector", "key"),
    [
        (Pca(11), "components"),
        (Pca(1.5), "components"),
        (Rfe(size=11), "size"),
        (Rfe("svm"), "ranker"),
        (Autoencoder([]), "layers"),
    ],
)
def test_bad_settings_are_named(selector, key):
    with pytest.raises(InputError, match=f"selector.{key}"):
        selector.fit(X, Y)
