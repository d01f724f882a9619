# The features that several selectors choose most often, over parts of the training fold
name: vote
_target_: chestlab.selectors.Vote
voters:
  - _target_: chestlab.selectors.FuzzyRough
  - _target_: chestlab.selectors.Sffs
size: 13
folds: 3
