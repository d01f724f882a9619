# Children's heart sounds at several chest sites, murmur present against absent
name: circor
_target_: chestlab.datasets.Circor
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: present
negative: absent
classes: null
findings: null
confounders: [campaign, age_group]
covariates: []
unit: case
labels: murmur # or outcome: abnormal against normal
max_subjects: null
max_sounds: null
