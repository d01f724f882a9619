# @package _global_
# ICBHI 2017: each cycle as normal, crackle, wheeze or both. Not measured on that corpus
defaults:
  - override /dataset: icbhi
  - override /segmenter: annotations
  - override /representation: lung_mel
  - override /model: lung_event_net
  - override /evaluation: official

pooling: context

calibration:
  folds: 1

threshold:
  metric: average_score
