# @package _global_
# 13 features by a vote inside each training fold
defaults:
  - /selector@selector.then: vote
