# @package _global_
# The CNN of experiment=aquino2023
defaults:
  - override /representation: tensor
  - override /model: cnn

model:
  epochs: 12
  batch_size: 32
clip:
  max_seconds: 0.93
