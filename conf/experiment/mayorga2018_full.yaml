# @package _global_
# mayorga2018 on all of CirCor's sounds, with the paper's three sizes of HMM
defaults:
  - mayorga2018
  - /arm: hmm_3x3
  - _self_

dataset:
  max_subjects: null
  max_sounds: null
calibration:
  folds: 3

hydra:
  sweeper:
    params:
      arm: hmm_3x3,hmm_3x2,hmm_2x2
