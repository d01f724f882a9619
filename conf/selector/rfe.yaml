# Recursive feature elimination, with the size chosen on inner folds
name: rfe
_target_: chestlab.selectors.Rfe
ranker: logistic # or random_forest
drop: 0.2 # the share dropped in a round; 0 drops one at a time
size: null # a fixed number to keep
folds: 3
trees: 50
