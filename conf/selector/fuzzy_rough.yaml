# A fuzzy-rough reduct: adds the feature that most lowers the label's fuzzy entropy
name: fuzzy_rough
_target_: chestlab.selectors.FuzzyRough
radius: 2.0
tolerance: 0.005
max_features: 25
max_rows: 1000
neighbours: fuzzy # or crisp
criterion: entropy # or dependency
inclusion: 0.8 # of dependency
