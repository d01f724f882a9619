# Recordings with timed coughs against recordings with none; unit=event for cough against other sounds
name: cough_events
_target_: chestlab.datasets.CoughEvents
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: cough
negative: null
classes: null
findings: null
confounders: []
covariates: []
unit: case
labels: cough
coughvid_root: null
