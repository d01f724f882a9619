# Your recordings, in a folder for each class (dataset.path)
name: folders
_target_: chestlab.datasets.Folders
path: null
root: null # means the same as path
subject_pattern: null # a template such as '{subject}_*', or a regular expression
annotations: null # the extension of a label file beside each recording, such as TextGrid
events: null # or one table of timed events, with a column that names the file
positive: null
negative: null
classes: null # in their place, one of several: [normal,wheeze,crackle]
findings: null # or several at once, each a yes-or-no column: [AS,MR]
confounders: []
covariates: [] # columns that the screener may use beside the sound
unit: case
