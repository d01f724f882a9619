# @package _global_
# Our best murmur screener: a frame classifier on each chest site, trained inside the fold
defaults:
  - override /dataset: circor
  - override /segmenter: none
  - override /representation: heart_mel
  - override /model: murmur_net

pooling: mean
