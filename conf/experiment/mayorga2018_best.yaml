# @package _global_
# Our best pipeline of Mayorga-Ortiz et al.'s kind: S1 against S2 by a left-right HMM on cepstra
defaults:
  - override /dataset: circor_sounds
  - override /segmenter: annotations
  - override /representation: mfcc_frames
  - override /model: hmm

segmenter:
  pad_seconds: 0.03 # so that the frames take in a sound's rise and fall
representation:
  rate: 4000
  hop_seconds: 0.01
  deltas: 1
  subtract_mean: true
model:
  gaussians: 8
