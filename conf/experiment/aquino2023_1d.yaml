# @package _global_
# Aquino García 2023, table 11: the CNN over time alone, on each kind of spectral feature
defaults:
  - override /dataset: covid19_cough
  - override /segmenter: hysteresis_tuned
  - override /model: cnn_1d

subsample:
  positive_fraction: 0.2

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      representation: stacked,mfcc,mel,chroma
