# @package _global_
# mayorga2018_breath on the lung sound that ICA separates, with the paper's three sizes of HMM
defaults:
  - mayorga2018_breath
  - /arm: hmm_3x3
  - _self_

representation:
  source: lung
calibration:
  folds: 3

hydra:
  sweeper:
    params:
      arm: hmm_3x3,hmm_3x2,hmm_2x2
