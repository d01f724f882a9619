"""
A result that is only the site
==============================

In these simulated coughs the illness makes no sound at all, but most of the ill were recorded by phone. The
usual AUROC is fooled, and the matched AUROC is not.
"""

import matplotlib.pyplot as plt
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets, representations

dataset = datasets.SimulatedCough(subjects=160, recordings_per_subject=1, effect=0, confounding=0.6)
pipeline = chestlab.Pipeline(representation=representations.HtkMfcc(), model=LogisticRegression(C=0.1))
result = chestlab.evaluate(pipeline, dataset)
print(result.verdict)

# %%
# The matched AUROC counts only pairs of an ill and a healthy subject from the same site. The shortcut
# baseline is told the site and never hears the cough.

table = result.table().loc[["matched_auroc", "shortcut_auroc", "auroc"]]
figure, axes = plt.subplots(figsize=(6, 2.6), layout="constrained")
axes.hlines(table.index, table.low, table.high)
axes.plot(table.value, table.index, "o")
axes.axvline(0.5, color="grey", linestyle=":")
axes.set(title="Simulated: an illness that makes no sound", xlabel="with 95% intervals", xlim=(0.2, 1))
axes.margins(y=0.25)
figure.savefig("aurocs.png")

# %%
# A map of the cases in feature space shows the same at a glance: they fall apart by site, and not by class.

result.plot_feature_map().savefig("map.png")

# %%
# Matching removes only the confounders that you name. ``chestlab audit`` looks for others:
#
# .. code-block:: sh
#
#    chestlab audit dataset=simulated_cough dataset.effect=0 dataset.confounding=0.6
