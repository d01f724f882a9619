# Children's heart sounds, murmur absent, present or unknown (PhysioNet 2022's task)
name: circor_three
_target_: chestlab.datasets.Circor
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: null
negative: null
classes: [absent, present, unknown]
findings: null
confounders: [campaign, age_group]
covariates: []
unit: case
labels: murmur
max_subjects: null
max_sounds: null
