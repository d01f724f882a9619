# Heart sounds of the PhysioNet/CinC Challenge 2016, abnormal against normal
name: cinc2016
_target_: chestlab.datasets.Cinc2016
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: abnormal
negative: null
classes: null
findings: null
confounders: [set]
covariates: []
unit: case
labels: reference # or murmur, from the diagnoses: see cinc2016_murmur
