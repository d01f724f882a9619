# Environmental sounds, coughing against the other 49 classes; non-commercial
name: esc50
_target_: chestlab.datasets.Esc50
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: coughing
negative: null
classes: null
findings: null
confounders: []
covariates: []
unit: case
