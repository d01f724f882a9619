# @package _global_
# aquino2023 with coughs cut by hysteresis_tuned, which finds one in nearly every recording
defaults:
  - /arm: gemaps_forest
  - override /dataset: covid19_cough
  - override /segmenter: hysteresis_tuned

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
