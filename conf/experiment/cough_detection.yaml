# @package _global_
# Our best cough detector: Whisper's encoder on whole recordings, and logistic regression
defaults:
  - override /dataset: cough_events
  - override /segmenter: none
  - override /representation: whisper
  - override /model: logistic
