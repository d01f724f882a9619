# Children's lung recordings in five classes (SPRSound's task 2-2)
name: sprsound_five
_target_: chestlab.datasets.Sprsound
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: null
negative: null
classes: [normal, cas, das, cas & das, poor quality]
findings: null
confounders: [age_group]
covariates: []
unit: case
test: inter # the official test set: inter (new children), intra (a leak) or both
