# Lung sounds with timed breaths, inspiration against expiration
name: hf_lung
_target_: chestlab.datasets.HfLung
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: inspiration
negative: expiration
classes: null
findings: null
confounders: [device]
covariates: []
unit: event
