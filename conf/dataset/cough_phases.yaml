# The first tenth of a second of each cough, against its later phases and other sounds
name: cough_phases
_target_: chestlab.datasets.cough_phases.CoughPhases
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: first_phase
negative: null
classes: null
findings: null
confounders: []
covariates: []
unit: event
phase_seconds: 0.1
