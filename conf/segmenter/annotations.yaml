# The events that the dataset itself marks
name: annotations
_target_: chestlab.segmenters.Annotations
labels: null # such as [S1, S2]; null keeps all
pad_seconds: 0.0
