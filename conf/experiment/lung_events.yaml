# @package _global_
# Names the sound of each timed breath, such as a wheeze or a crackle (SPRSound's tasks 1-1 and 1-2)
defaults:
  - override /dataset: sprsound_events
  - override /segmenter: annotations
  - override /representation: lung_mel
  - override /model: lung_event_net
  - override /evaluation: official

pooling: context

calibration:
  folds: 1

threshold:
  metric: average_score
