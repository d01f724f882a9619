# @package _global_
# Tena et al. 2022 on Coswara's groups, with RFE ranked by each model and the forest tuned
defaults:
  - /arm: rfe_by_model
  - override /dataset: coswara_groups
  - override /segmenter: intensity # the paper's is yamnet, which needs a file of weights
  - override /representation: choi_williams
  - override /balancer: ros

evaluation:
  folds: 10

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      dataset.negative: no_cough,other_cough,[no_cough,other_cough]
      arm: rfe_by_model,autoencoded
      model: tuned_forest,svm,lda,logistic,naive_bayes
