"""
Your own estimator
==================

Write a scikit-learn classifier, check it against chestlab's contract, and rank it beside a standard one on
simulated coughs.
"""

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets, representations


class NearestMedian(ClassifierMixin, BaseEstimator):
    """Calls a row by the class whose median is nearest."""

    def fit(self, X, y):
        self.classes_ = np.unique(y)
        self.medians_ = np.array([np.median(X[y == label], axis=0) for label in self.classes_])
        return self

    def decision_function(self, X):
        nearness = -np.abs(X[:, None] - self.medians_).mean(axis=2)
        return nearness[:, 1] - nearness[:, 0] if len(self.classes_) == 2 else nearness


# %%
# ``check_component`` needs no data. It is silent if the class keeps every promise, and otherwise names each
# broken one.

chestlab.check_component(NearestMedian)

# %%
# chestlab scales the features, calibrates the margins and sets the threshold inside each fold, so the class
# need do none of that.

dataset = datasets.SimulatedCough(recordings_per_subject=1)
results = []
for name, model in {"nearest": NearestMedian(), "logistic": LogisticRegression(C=0.1)}.items():
    pipeline = chestlab.Pipeline(representation=representations.HtkMfcc(), model=model)
    results.append(chestlab.evaluate(pipeline, dataset, name=name, cache="cache"))

print(chestlab.compare(results))
results[0].plot_folds().savefig("folds.png")

# %%
# To sweep it from the command line, move the class to ``nearest.py`` in your workspace, and write
# ``_target_: nearest.NearestMedian`` in ``conf/model/nearest.yaml``:
#
# .. code-block:: sh
#
#    chestlab train -m model=nearest,logistic
