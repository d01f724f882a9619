# @package _global_
# Tena et al. 2022: Choi-Williams features, RFE against an autoencoder, and five classifiers
defaults:
  - override /dataset: covid19_cough
  - override /segmenter: hysteresis # the paper's is yamnet, which needs a file of weights
  - override /representation: choi_williams
  - override /balancer: ros

segmenter:
  pad_seconds: 0.0 # the features are of the first 600 ms
evaluation:
  folds: 10
calibration:
  folds: 1

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      selector: rfe,autoencoder
      model: random_forest,svm,lda,logistic,naive_bayes
