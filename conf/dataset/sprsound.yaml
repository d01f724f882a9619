# Children's lung recordings: normal, adventitious or poor quality (SPRSound's task 2-1)
name: sprsound
_target_: chestlab.datasets.Sprsound
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: null
negative: null
classes: null # with no task set, those three
findings: null
confounders: [age_group]
covariates: []
unit: case
test: inter # the official test set: inter (new children), intra (a leak) or both
