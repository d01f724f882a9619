# @package _global_
# TPE over segmenter, representation, balancer and model
defaults:
  - override /hydra/sweeper: optuna
  - _self_

hydra:
  mode: MULTIRUN
  sweeper:
    n_trials: 30
    n_jobs: 1
    params:
      segmenter: choice(none, hysteresis, window)
      representation: choice(gemaps, mfcc, mel, stacked)
      balancer: choice(none, ros, rus, smote)
      model: choice(logistic, lda, svm, random_forest)
