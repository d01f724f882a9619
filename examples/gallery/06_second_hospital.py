"""
A second hospital
=================

Test a finished model at a simulated hospital with another recorder, then fit its threshold to that hospital.
"""

import matplotlib.pyplot as plt
import pandas as pd
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets, representations

everyone = datasets.SimulatedCough(subjects=120, recordings_per_subject=1, prevalence=0.5, effect=1.7)
folder = everyone.read().recordings[0].path.parent
frame = pd.read_csv(folder / "manifest.csv")
first, second = (
    datasets.Table(frame[frame.site == site], name=site, root=folder, positive="ill")
    for site in ("clinic", "phone")
)
first.simulated = second.simulated = True

pipeline = chestlab.Pipeline(representation=representations.HtkMfcc(), model=LogisticRegression(C=0.01))
at_home = chestlab.evaluate(pipeline, first)

# %%
# Given a fitted screener, ``evaluate`` trains nothing. Its verdict says how the new audio differs.

away = chestlab.evaluate(at_home.screener, second)
print(away.verdict)

# %%
# A ranking often survives a move that its threshold does not. ``adapt`` fits only the calibration and the
# threshold again, and cross-validates that over the local subjects. It cannot mend a low AUROC.

adapted = chestlab.adapt(at_home.screener, second)

results = {"first hospital": at_home, "second hospital": away, "second, adapted": adapted}
table = pd.DataFrame({name: result.metrics for name, result in results.items()})
table = table.loc[["auroc", "sensitivity", "specificity"]]
print(table.round(2))

figure, axes = plt.subplots(figsize=(6, 3.4), layout="constrained")
table.plot.bar(ax=axes, rot=0, ylim=(0, 1), title="Simulated: one model at two hospitals", legend=False)
figure.legend(loc="outside lower center", ncols=3, frameon=False)
figure.savefig("hospitals.png")

# %%
# As commands:
#
# .. code-block:: sh
#
#    chestlab evaluate --model models:/clinic@champion dataset=manifest dataset.path=second.csv
#    chestlab adapt --model models:/clinic@champion dataset=manifest dataset.path=second.csv
