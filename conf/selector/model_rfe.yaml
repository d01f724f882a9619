# Recursive feature elimination, ranked by the model of the run
name: model_rfe
_target_: chestlab.selectors.Rfe
ranker: ${model}
drop: 0.2 # the share dropped in a round; 0 drops one at a time
size: null # a fixed number to keep
folds: 3
trees: 50
