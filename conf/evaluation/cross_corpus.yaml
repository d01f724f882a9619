# Train on the dataset and test on another, chosen with dataset@evaluation.test=NAME
defaults:
  - /dataset@test: cough_events_covid
  - _self_

name: cross_corpus
_target_: chestlab.evaluation.CrossCorpus
overlap: null # a subject id in both: refuse, drop or allow if it is one person, and distinct if not
sealed: false # a sweep then ranks inside the training corpus, and tests only its winner
repeats: 1 # with so many seeds, to show how the figures vary
