# @package _global_
# Aquino García 2023: every balancer, with a forest and a CNN, on a cohort that is one fifth positive
defaults:
  - /arm: gemaps_forest # an arm is options with settings of their own, which a plain grid cannot sweep
  - override /dataset: covid19_cough
  - override /segmenter: hysteresis

subsample:
  positive_fraction: 0.2
calibration:
  folds: 1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      arm: gemaps_forest,tensor_cnn
      balancer: none,class_weight,ros,rus,smote,adasyn,resample,noise,pitch,stretch,gain,polarity,combined,vae
