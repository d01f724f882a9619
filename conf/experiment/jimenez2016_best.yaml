# @package _global_
# Our best pipeline of Jiménez Herrera's features: all 312, of each recording's quietest beats, and LDA
defaults:
  - override /dataset: circor
  - override /segmenter: heart_net_beats
  - override /representation: imf_cepstra
  - override /model: lda

segmenter:
  max_beats: 8 # of each recording
  prefer: quiet
  weights_version: 1 # with which its figure was measured
