# Train on the dataset and test on another, chosen with dataset@evaluation.test=NAME
defaults:
  - /dataset@test: cough_events_covid
  - _self_

name: cross_corpus
_target_: chestlab.evaluation.CrossCorpus
