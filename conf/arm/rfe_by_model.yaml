# @package _global_
# The RFE of Tena et al.: ranked by the model in use, one feature at a time, over 10 folds
defaults:
  - override /selector: model_rfe

selector:
  drop: 0
  folds: 10
