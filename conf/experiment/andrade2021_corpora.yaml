# @package _global_
# Andrade and Salamea 2021: coughs against other sounds in a corpus that grows by merging, then by pitch shift
defaults:
  - /arm: unshifted
  - override /dataset: combined
  - override /segmenter: intensity # which finds the other sounds too
  - override /representation: mfcc_image
  - override /model: fixed_cnn

dataset:
  parts: [cough_events, esc50]
model:
  dense: 128
evaluation:
  folds: 4

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      representation.recipe: htk,plain
      arm: unshifted,pitch_shifted
