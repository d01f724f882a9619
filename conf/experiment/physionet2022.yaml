# @package _global_
# PhysioNet 2022: a child's murmur is absent, present or unknown, by accuracy weighted 1, 5 and 3
defaults:
  - override /dataset: circor_three
  - override /segmenter: none
  - override /representation: heart_mel
  - override /model: cycle_net
  - override /evaluation: official

model:
  unclear: unknown
  epochs: 14

calibration:
  folds: 5 # and so five networks, each trained on four fifths of the subjects

threshold:
  costs: {absent: 1, present: 5, unknown: 3}
  prevalence: {absent: 0.8, present: 0.13, unknown: 0.07} # among new patients; null takes the training data's
