# @package _global_
# Mayorga-Ortiz et al. 2018: S1 against S2 by HMM; annotated or found sounds, MFCC or quartiles, PCA or none
defaults:
  - override /dataset: circor_sounds
  - override /model: hmm

calibration:
  folds: 1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      segmenter: annotations,hilbert
      representation: mfcc_frames,quartiles
      selector: none,pca
