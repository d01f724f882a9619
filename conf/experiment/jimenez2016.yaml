# @package _global_
# Jiménez Herrera 2016: murmurs from the cepstra of decomposed beats, by decomposition, selector and model
defaults:
  - override /dataset: circor
  - override /segmenter: hilbert_beats
  - override /representation: imf_cepstra
  - override /evaluation: repeated_holdout

segmenter:
  max_beats: 2 # of each recording
representation:
  trials: 10 # the full budget is 100
evaluation:
  repeats: 10 # the paper's is 30
calibration:
  folds: 1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      representation.decomposition: emd,fast_ceemdan,hvd
      selector: pca,fuzzy_rough,sffs
      model: naive_bayes,knn,ergodic_hmm,pso_hmm
