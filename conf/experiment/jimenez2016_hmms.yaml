# @package _global_
# Jiménez Herrera 2016: its HMM sizes and a small one, on one frame a beat or on the 5 windows as 5 steps
defaults:
  - /arm: hmm_2x2
  - override /dataset: circor
  - override /segmenter: hilbert_beats
  - override /representation: imf_cepstra
  - override /selector: pca
  - override /model: ergodic_hmm

segmenter:
  max_beats: 2 # of each recording
  prefer: quiet

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      representation: imf_cepstra,imf_windows
      model: ergodic_hmm,pso_hmm
      arm: hmm_2x2,hmm_5x16,hmm_7x10,hmm_10x7
