import numpy as np
import pytest
from sklearn.base import BaseEstimator, clone, is_classifier
from sklearn.linear_model import LogisticRegression
from sklearn.model_selection import GridSearchCV
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from chestlab import models
from chestlab.models.margins import MarginClassifier


class Signed(MarginClassifier):
    def __init__(self, *, inner=None, sign=1):
        self.inner, self.sign = inner, sign

    def fit(self, X, y):
        self.fitted_ = clone(self.inner).fit(X, self._learn_classes(y))
        return self

    def decision_function(self, X):
        return self.sign * self.fitted_.decision_function(X)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("scoring", [None, "roc_auc"])
def test_scikit_learn_takes_our_classifiers_for_its_own(scoring):
    X = np.random.default_rng(0).normal(size=(40, 2))
    steps = make_pipeline(StandardScaler(), Signed(inner=LogisticRegression()))
    grid = {"signed__sign": [-1, 1], "signed__inner__C": [3.0]}
    best = GridSearchCV(steps, grid, scoring=scoring, cv=2).fit(X, X[:, 0] > 0).best_estimator_
    assert is_classifier(best)
    assert repr(best[-1]) == "Signed(inner=LogisticRegression(C=3.0))"
    with pytest.raises(ValueError, match="Did you mean 'sign'"):
        best.set_params(signed__sing=1)


@pytest.mark.parametrize("name", ["Cnn", "Hmm", "MurmurNet"])
def test_a_released_model_is_still_an_estimator_of_scikit_learn(name):
    assert isinstance(getattr(models, name)(), BaseEstimator)
