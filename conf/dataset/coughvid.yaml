# Crowdsourced coughs, self-reported COVID-19 against healthy; no subject ids
name: coughvid
_target_: chestlab.datasets.Coughvid
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: COVID-19
negative: healthy
classes: null
findings: null
confounders: []
covariates: []
unit: case
min_cough_detected: 0.8
