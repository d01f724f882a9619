# A benchmark's own test set if it is on disk, and otherwise folds by subject
name: official
_target_: chestlab.evaluation.Official
column: split
overlap: drop # the training rows of a subject on both sides; or refuse, or allow the leak
folds: 5 # where there is no test set
repeats: 1 # with so many seeds, to show how the figures vary
