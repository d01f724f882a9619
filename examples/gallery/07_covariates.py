"""
What the sound adds to age and fever
====================================

Give a screener covariates beside the sound, and measure whether the sound adds anything to them. The audio
and the covariates are simulated.
"""

import numpy as np
import pandas as pd
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets, representations

folder = datasets.SimulatedCough(subjects=160, recordings_per_subject=1).read().recordings[0].path.parent
frame = pd.read_csv(folder / "manifest.csv")
rng, ill = np.random.default_rng(0), frame.label == "ill"
frame["age"] = rng.normal(45 + 8 * ill, 12).round()
frame["fever"] = np.where(rng.random(len(frame)) < 0.15 + 0.35 * ill, "yes", "no")

dataset = datasets.Table(frame, root=folder, positive="ill", covariates=["age", "fever"])
dataset.simulated = True  # so that the plots say so

# %%
# One run gives three AUROCs on the same folds: of the covariates, of the sound and of both. ``added_auroc``
# is the lead of both over the covariates, with a paired interval.

pipeline = chestlab.Pipeline(representation=representations.HtkMfcc(), model=LogisticRegression(C=0.1))
result = chestlab.evaluate(pipeline, dataset)
print(result.table().loc[["covariates_auroc", "audio_auroc", "auroc", "added_auroc"]].round(2))
result.plot_roc().savefig("roc.png")

# %%
# The same cough now scores differently for different people. A missing covariate is imputed, with a warning.

for covariates in ({"age": 30, "fever": "no"}, {"age": 70, "fever": "yes"}, {"age": 70}):
    prediction = result.screener.predict(folder / "s001_1.wav", covariates)
    print(covariates, f"{prediction.score:.2f}", *prediction.warnings)

# %%
# As commands:
#
# .. code-block:: sh
#
#    chestlab train dataset=manifest dataset.path=clinic.csv dataset.positive=ill \
#        'dataset.covariates=[age,fever]'
#    chestlab predict --model models:/manifest@champion --covariate age=70 --covariate fever=yes cough.wav
