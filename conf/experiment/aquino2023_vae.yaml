# @package _global_
# Aquino García 2023, table 15: the VAE on the positive class, and on both
defaults:
  - override /dataset: covid19_cough
  - override /segmenter: hysteresis_tuned
  - override /representation: tensor
  - override /balancer: vae
  - override /model: cnn

subsample:
  positive_fraction: 0.2
model:
  epochs: 150
  batch_size: 32

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      balancer.classes: minority,both
