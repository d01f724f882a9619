# Random forest, with the share of features for each split chosen on inner folds
name: tuned_forest
_target_: chestlab.models.TunedForest
n_estimators: 500
max_features: [0.06, 0.52, 1.0] # 2, 20 and 39 of choi_williams' 39
