# @package _global_
# The forest of experiment=aquino2023
defaults:
  - override /representation: gemaps
  - override /model: random_forest

model:
  n_estimators: 150
