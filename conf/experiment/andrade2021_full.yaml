# @package _global_
# andrade2021 on the paper's task and image size, on whole folds, by the width of a fully connected layer
defaults:
  - /arm: unshifted
  - override /dataset: cough_phases
  - override /segmenter: annotations
  - override /representation: mfcc_image
  - override /model: fixed_cnn

evaluation:
  folds: 4

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      representation.recipe: htk,plain
      arm: unshifted,pitch_shifted
      model.dense: 32,128,512
