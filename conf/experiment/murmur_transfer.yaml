# @package _global_
# The shipped murmur screener, trained further on your own heart sounds
defaults:
  - override /dataset: simulated_heart
  - override /segmenter: none
  - override /representation: heart_mel
  - override /model: cycle_net

model:
  start_from: chestlab:murmur
  members: 2
  epochs: 3
