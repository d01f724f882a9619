# @package _global_
# TPE over the CNN's dropouts, batch size and optimizer
defaults:
  - override /representation: tensor
  - override /model: cnn
  - override /hydra/sweeper: optuna
  - _self_

hydra:
  mode: MULTIRUN
  sweeper:
    n_trials: 20
    n_jobs: 1
    params:
      model.dropout.0: interval(0.25, 0.75)
      model.dropout.1: interval(0.25, 0.75)
      model.dropout.2: interval(0.25, 0.75)
      model.dropout.3: interval(0.25, 0.75)
      model.batch_size: choice(64, 128)
      model.optimizer: choice(adadelta, adam, rmsprop)
