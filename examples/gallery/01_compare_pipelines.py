"""
Compare pipelines
=================

Cross-validate three models on simulated heart sounds, rank them, and score a new recording with the best.
"""

from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.linear_model import LogisticRegression
from sklearn.naive_bayes import GaussianNB

import chestlab
from chestlab import datasets, representations

dataset = datasets.SimulatedHeart(subjects=60, recordings_per_subject=1)
models = {"logistic": LogisticRegression(), "lda": LinearDiscriminantAnalysis(), "bayes": GaussianNB()}

# %%
# Each pipeline meets the same five folds, which keep subjects apart. With ``cache``, they share their
# features. The verdict allows for the winner's having been chosen from three.

results = []
for name, model in models.items():
    pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=model)
    results.append(chestlab.evaluate(pipeline, dataset, name=name, cache="cache"))

comparison = chestlab.compare(results)
print(comparison)

# %%
# The grey curve is the shortcut baseline, which knows each recording's site, length and level but never
# hears it.

comparison.winner.plot_roc().savefig("roc.png")
comparison.winner.plot_calibration().savefig("calibration.png")

# %%
# The winner's ``screener`` is the whole pipeline, fitted on all the data. Its score is a probability.

for recording in datasets.SimulatedHeart(subjects=3, recordings_per_subject=1, seed=1).read().recordings:
    prediction = comparison.winner.screener.predict(recording.path)
    print(f"truly {recording.label}: score {prediction.score:.2f}, called {prediction.label_name}")

# %%
# The same study as a command, which also logs the runs and registers the winner:
#
# .. code-block:: sh
#
#    chestlab train -m dataset=simulated_heart representation=heart_mel model=logistic,lda,naive_bayes
