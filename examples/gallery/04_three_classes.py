"""
Three classes
=============

Tell no murmur from a soft and a loud one, in simulated heart sounds.
"""

import pandas as pd
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets, representations

rows = []
for seed, (grade, effect) in enumerate({"absent": 0, "soft": 0.9, "loud": 2}.items()):
    group = datasets.SimulatedHeart(
        subjects=25, recordings_per_subject=1, prevalence=1, effect=effect, confounding=0, seed=seed
    )
    rows += [(heard.path, grade, f"{grade}-{heard.subject}") for heard in group.read().recordings]
frame = pd.DataFrame(rows, columns=["path", "label", "subject"])

# %%
# List the classes with the healthy one first. An item may group labels: ``{"murmur": ["soft", "loud"]}``.

dataset = datasets.Table(frame, classes=["absent", "soft", "loud"])
dataset.simulated = True  # so that the plots say so

pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=LogisticRegression())
result = chestlab.evaluate(pipeline, dataset)
result.plot_confusion_matrix().savefig("confusion.png")
result.plot_roc().savefig("roc.png")

# %%
# Each class is measured against the rest, and ``auroc`` is their mean.

print(result.table().loc[["auroc", "auroc/absent", "auroc/soft", "auroc/loud"]].round(2))

# %%
# There is a probability for each class.

columns = ["label_name", "predicted_name", "score_absent", "score_soft", "score_loud"]
print(result.predictions.groupby("label_name").head(1)[columns].round(2))

# %%
# As a command, on CirCor's three classes:
#
# .. code-block:: sh
#
#    chestlab train dataset=circor 'dataset.classes=[absent,unknown,present]' \
#        representation=heart_mel model=logistic
