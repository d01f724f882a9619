# @package _global_
# Our best COVID-19 screener: Whisper's encoder on whole recordings, and a kernel machine
defaults:
  - override /dataset: covid19_cough
  - override /segmenter: none
  - override /representation: whisper
  - override /model: rbf_svm
