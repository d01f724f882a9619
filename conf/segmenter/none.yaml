# The whole recording is one segment
name: none
_target_: chestlab.segmenters.Whole
