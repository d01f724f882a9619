# @package _global_
# Tena et al. 2022: Choi-Williams features, RFE against an autoencoder, and five classifiers
defaults:
  - override /dataset: covid19_cough
  - override /segmenter: intensity # the paper's is yamnet, which needs a file of weights
  - override /representation: choi_williams
  - override /balancer: ros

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
