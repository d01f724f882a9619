# Your recordings, listed in a CSV, TSV or xlsx file (dataset.path)
name: manifest
_target_: chestlab.datasets.Manifest
path: null
root: null # the folder that its paths start from; by default its own
positive: null
negative: null
classes: null # in their place, one of several: [normal,wheeze,crackle]
findings: null # or several at once, each a yes-or-no column: [AS,MR]
confounders: []
covariates: [] # columns that the screener may use beside the sound
unit: case
encoding: null # of a text file that is not Unicode, such as cp1251
columns: # your names for these columns
  path: path
  label: label
  subject: subject
  case: case
  annotations: annotations
