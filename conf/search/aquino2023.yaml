# @package _global_
# Aquino García 2023, table 16: search=cnn on its cohort. Run it with balancer=smote, combined and vae
defaults:
  - cnn
  - override /dataset: covid19_cough
  - override /segmenter: hysteresis_tuned
  - override /balancer: smote
  - _self_

subsample:
  positive_fraction: 0.2
