# @package _global_
# Aquino García 2023, table 14: the five augmentations at the strengths of that table
defaults:
  - override /dataset: covid19_cough
  - override /segmenter: hysteresis_tuned
  - override /representation: tensor
  - override /model: cnn

subsample:
  positive_fraction: 0.2
model:
  epochs: 100

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      balancer: noise,high_gain,stretch,high_pitch,polarity
