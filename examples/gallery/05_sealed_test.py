"""
A sealed test set
=================

Choose among pipelines inside the training part, and report only the winner on the test part. The audio is
simulated.
"""

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets, evaluation, representations

folder = datasets.SimulatedHeart(subjects=90, recordings_per_subject=1).read().recordings[0].path.parent
frame = pd.read_csv(folder / "manifest.csv")
frame["split"] = np.where(frame.groupby("label").cumcount() % 5 < 3, "train", "test")

dataset = datasets.Table(frame, root=folder, positive="present", confounders=["site"])
dataset.simulated = True  # so that the plots say so

# %%
# ``compare`` ranks these by cross-validation inside the training part, so the test part has no say in the
# choice. Read the test figures of its winner alone.

results = []
for penalty in (0.001, 1):
    model = LogisticRegression(C=penalty)
    pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=model)
    design = evaluation.GivenSplit(column="split")
    results.append(chestlab.evaluate(pipeline, dataset, design, name=f"C={penalty}", cache="cache"))

comparison = chestlab.compare(results)
print(comparison)
comparison.winner.plot_roc().savefig("roc.png")

# %%
# A subject on both sides of the split is refused by name.

frame.loc[frame.index[frame.split == "test"][0], "subject"] = "s001"
frame["case"] = frame.path
try:
    chestlab.evaluate(pipeline, datasets.Table(frame, root=folder, positive="present"), design)
except chestlab.InputError as error:
    print(error)

# %%
# The command never scores a loser on the test part, and counts how often that part has been used:
#
# .. code-block:: sh
#
#    chestlab train -m dataset=manifest dataset.path=clinic.csv dataset.positive=present \
#        evaluation=given_split representation=heart_mel model=logistic model.C=0.001,1
