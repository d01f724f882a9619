# @package _global_
# ICBHI 2017: each cycle as normal, crackle, wheeze or both. Not measured on that corpus
defaults:
  - override /dataset: icbhi
  - override /segmenter: annotations
  - override /representation: lung_mel
  - override /model: lung_net
  - override /evaluation: official

model:
  simulated: 0.15

calibration:
  folds: 1

threshold:
  metric: average_score
