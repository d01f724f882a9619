# @package _global_
# CinC 2016: a heart sound is abnormal or normal, by the mean of sensitivity and specificity
# To leave out each set in turn, add evaluation=leave_set_out.
defaults:
  - override /dataset: cinc2016
  - override /segmenter: none
  - override /representation: heart_mel
  - override /model: heart_ensemble
  - override /evaluation: official

calibration:
  folds: 2
