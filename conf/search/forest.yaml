# @package _global_
# TPE over the forest's depth, leaf size and share of features
defaults:
  - override /model: random_forest
  - override /hydra/sweeper: optuna
  - _self_

hydra:
  mode: MULTIRUN
  sweeper:
    n_trials: 20
    n_jobs: 1
    params:
      model.max_depth: int(interval(3, 30))
      model.min_samples_leaf: tag(log, int(interval(1, 20)))
      model.max_features: tag(log, interval(0.03, 0.6))
