"""
Judge a paper's scores
======================

Anyone's model can be tested from a table of its scores. This simulated one has a fine AUROC, and has learnt
only where each recording was made.
"""

import numpy as np
import pandas as pd

import chestlab
from chestlab import datasets

dataset = datasets.SimulatedCough(subjects=160, recordings_per_subject=1, confounding=0.7)
recordings = dataset.read().recordings
by_phone = np.array([recording.metadata["site"] == "phone" for recording in recordings])
scores = pd.DataFrame(
    {
        "case": [recording.case for recording in recordings],
        "score": np.random.default_rng(0).beta(2 + 5 * by_phone, 7 - 5 * by_phone),
    }
)
print(scores.head(3).round(2))

# %%
# The scores get the intervals, matching, shortcut baseline and verdict of any other run. chestlab cannot tell
# whether they came from a leak.

result = chestlab.evaluate(scores, dataset, name="the paper")
print(result.table().loc[["auroc", "shortcut_auroc", "matched_auroc"]].round(2))
print(result.verdict)
result.plot_roc().savefig("roc.png")

# %%
# As a command:
#
# .. code-block:: sh
#
#    chestlab evaluate --scores paper.csv dataset=manifest dataset.path=clinic.csv \
#        'dataset.confounders=[site]'
