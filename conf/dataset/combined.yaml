# Several datasets as one (dataset.parts), with a corpus column that is always a confounder
name: combined
_target_: chestlab.datasets.Combined
parts: [] # options of this group, each with its own classes: [circor,cinc2016]
positive: null
negative: null
classes: null
findings: null
confounders: []
covariates: []
unit: case
