# Random forest of 500 trees
name: random_forest
_target_: sklearn.ensemble.RandomForestClassifier
n_estimators: 500
max_features: sqrt
max_depth: null
min_samples_leaf: 1
