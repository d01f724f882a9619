# Floating forward search, judged by naive Bayes on inner folds
name: sffs
_target_: chestlab.selectors.Sffs
max_features: 15
tolerance: 0.002
folds: 3
