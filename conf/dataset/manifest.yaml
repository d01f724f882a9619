# Your recordings, listed in a CSV, TSV or xlsx file (dataset.path)
name: manifest
_target_: chestlab.datasets.Manifest
path: null
root: null # the folder that its paths start from; by default its own
header: null # the columns of a sheet that has no header: [path,label]
files: null # in place of a column of paths, with the row's cells in braces: 'audio/{patient_id}_*.wav'
subject_pattern: null # in place of a column of subjects, where the files' names have them: '{subject}_*'
join: [] # more sheets, joined on the subject's or the case's column: [ages.csv]
events: null # one table of timed events, with a column that names the file
annotations: null # or the extension of a label file beside each recording, such as TextGrid
unlabelled: refuse # or drop, for a row with an empty label
positive: null
negative: null
classes: null # in their place, one of several: [normal,wheeze,crackle]
findings: null # or several at once, each a yes-or-no column: [AS,MR]
confounders: []
covariates: [] # columns that the screener may use beside the sound
unit: case
encoding: null # of a text file that is not Unicode, such as cp1251
columns: # your names for these columns
  path: path # for a wide sheet, a list or a glob: 'rec_*'
  label: label
  subject: subject
  case: case
  annotations: annotations
  alias: null # another id of the same person
