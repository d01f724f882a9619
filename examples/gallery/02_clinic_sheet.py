"""
A clinic's sheet
================

Read a spreadsheet as the clinic wrote it: a row for each patient, with two recordings. The audio is
simulated.
"""

import pandas as pd
from sklearn.linear_model import LogisticRegression

import chestlab
from chestlab import datasets, representations

folder = datasets.SimulatedHeart(subjects=50).read().recordings[0].path.parent
patients = pd.read_csv(folder / "manifest.csv").drop_duplicates("subject")
sheet = {
    "Patient ID": patients.subject,
    "Murmur": patients.label.map({"present": "Yes", "absent": "No"}),
    "Site": patients.site,
    "Rec 1": patients.subject + "_1.wav",
    "Rec 2": patients.subject + "_2.wav",
}
pd.DataFrame(sheet).to_excel("clinic.xlsx", index=False)
print(pd.read_excel("clinic.xlsx").head(3))

# %%
# Leave the sheet as it is, and say which column is which. Both recordings of a patient stay in one fold and
# give one score. Naming ``site`` as a confounder makes the matched AUROC compare patients of one site only.

dataset = datasets.Manifest(
    path="clinic.xlsx",
    root=folder,
    columns={"subject": "Patient ID", "label": "Murmur", "path": "rec_*"},
    confounders=["site"],
)
dataset.simulated = True  # so that the plots say so

pipeline = chestlab.Pipeline(representation=representations.HeartMel(), model=LogisticRegression())
result = chestlab.evaluate(pipeline, dataset)
print(result.table().loc[["auroc", "matched_auroc", "sensitivity", "specificity"]].round(2))
result.plot_confusion_matrix().savefig("confusion.png")

# %%
# Each patient's score is from the fold that did not train on them.

print(result.predictions[["case", "fold", "label", "score"]].head(3).round(2))

# %%
# The same as a command. :doc:`/docs/your-own-data` has the other layouts.
#
# .. code-block:: sh
#
#    chestlab train dataset=manifest dataset.path=clinic.xlsx dataset.root=FOLDER \
#        dataset.columns.subject=patient_id dataset.columns.label=murmur 'dataset.columns.path=rec_*' \
#        'dataset.confounders=[site]' representation=heart_mel model=logistic
