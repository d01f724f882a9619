# S1 against S2, on a sample of CirCor's annotated heart sounds
name: circor_sounds
_target_: chestlab.datasets.Circor
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: S1
negative: S2
classes: null
findings: null
confounders: []
covariates: []
unit: event
labels: murmur
max_subjects: 60 # null for all
max_sounds: 10 # of each recording; null for all
