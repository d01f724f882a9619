# @package _global_
# Aquino García 2023 at the paper's budget, crossed with its segmenters and representations: days of work
defaults:
  - override /dataset: covid19_cough

subsample:
  positive_fraction: 0.2

hydra:
  mode: MULTIRUN
  sweeper:
    params:
      segmenter: hysteresis,emd,intensity,none
      representation: tensor,stacked,mfcc,mel,chroma,gemaps,is10,emo_large
      model: cnn,random_forest
      balancer: none,class_weight,ros,rus,smote,adasyn,resample,noise,pitch,stretch,gain,polarity,combined,vae
