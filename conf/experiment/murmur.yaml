# @package _global_
# A murmur screener trained from nothing: a frame classifier that listens to systole at each chest site
defaults:
  - override /dataset: circor
  - override /segmenter: none
  - override /representation: heart_mel
  - override /model: murmur_net

pooling: mean
