# @package _global_
# Jiménez Herrera 2016: its final 13 features beside a vote, cepstra alone and moments alone, scaled from 0 to 1
defaults:
  - /arm: thirteen_features
  - override /dataset: circor
  - override /segmenter: hilbert_beats
  - override /representation: imf_cepstra
  - override /selector: min_max
  - override /evaluation: repeated_holdout

segmenter:
  max_beats: 2 # of each recording
  prefer: quiet
representation:
  decomposition: fast_ceemdan
  trials: 10 # the full budget is 100
evaluation:
  repeats: 10 # the paper's is 30

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      arm: thirteen_features,voted_features,cepstra_alone,moments_alone
      model: naive_bayes,knn,ergodic_hmm,pso_hmm
