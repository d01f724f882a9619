# Hold out 30% of the subjects, 30 times
name: repeated_holdout
_target_: chestlab.evaluation.RepeatedHoldout
test_fraction: 0.3
repeats: 30
