# Breathing cycles of ICBHI 2017: normal, crackle, wheeze or both
name: icbhi
_target_: chestlab.datasets.Icbhi
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: null
negative: null
classes: null # with no task set, those four
findings: null
confounders: [device]
covariates: []
unit: event
