# @package _global_
# Mayorga-Ortiz et al. 2018: S1 against S2 by its cepstra, and by two kinds that suit a stethoscope better
defaults:
  - /arm: at_11khz
  - override /dataset: circor_sounds
  - override /segmenter: annotations
  - override /representation: mfcc_frames
  - override /model: hmm

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      arm: at_11khz,with_deltas,less_mean
