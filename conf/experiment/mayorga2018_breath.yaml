# @package _global_
# Mayorga-Ortiz et al. 2018: the same comparison for inspiration against expiration, on simulated breathing
defaults:
  - override /dataset: simulated_breath
  - override /model: hmm

calibration:
  folds: 1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      segmenter: annotations,breath
      representation: mfcc_frames,quartiles
      selector: none,pca
