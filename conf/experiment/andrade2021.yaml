# @package _global_
# Andrade and Salamea 2021: cough against other sounds, by HTK or plain MFCC, with and without pitch shift
defaults:
  - /arm: unshifted
  - override /dataset: cough_events
  - override /segmenter: annotations
  - override /representation: mfcc_image
  - override /model: cnn

dataset:
  unit: event
representation:
  size: 64 # the paper's is 128
model:
  epochs: 5
  batch_size: 50
evaluation:
  folds: 4

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      representation.recipe: htk,plain
      arm: unshifted,pitch_shifted
