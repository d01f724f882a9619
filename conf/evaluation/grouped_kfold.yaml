# Stratified folds that never split a subject
name: grouped_kfold
_target_: chestlab.evaluation.GroupedKFold
folds: 5
