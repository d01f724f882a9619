# @package _global_
# Screens whole lung recordings (SPRSound's task 2-1, or with dataset=sprsound_five, 2-2)
defaults:
  - override /dataset: sprsound
  - override /segmenter: none
  - override /representation: lung_mel
  - override /model: lung_net
  - override /evaluation: official

calibration:
  folds: 1

threshold:
  metric: average_score
