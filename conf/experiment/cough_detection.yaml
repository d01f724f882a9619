# Our best cough detector: Whisper's encoder on whole recordings, and logistic regression
# @package _global_
defaults:
  - override /dataset: cough_events
  - override /segmenter: none
  - override /representation: whisper
  - override /model: logistic
