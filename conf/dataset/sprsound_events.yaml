# Children's timed breaths: normal, or one of six adventitious sounds (SPRSound's task 1-2)
name: sprsound_events
_target_: chestlab.datasets.Sprsound
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: null
negative: null
classes: null # with no task set, the corpus's seven types
findings: null
confounders: [age_group]
covariates: []
unit: event
test: inter # the official test set: inter (new children), intra (a leak) or both
