# S1 against S2 in CirCor as hilbert finds and names them, with no annotations
name: detected_sounds
_target_: chestlab.datasets.detected.Detected
positive: S1
negative: S2
classes: null
findings: null
confounders: []
covariates: []
unit: event
source:
  _target_: chestlab.datasets.Circor
  root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
  max_subjects: 60 # null for all
detector:
  _target_: chestlab.segmenters.Hilbert
max_events: 10 # of each recording; null for all
