# Stratified folds that never split a subject
name: grouped_kfold
_target_: chestlab.evaluation.GroupedKFold
folds: 5
repeats: 1 # with so many seeds, to show how the figures vary
