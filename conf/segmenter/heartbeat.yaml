# The whole recording if it holds a heartbeat, and otherwise no score
name: heartbeat
_target_: chestlab.segmenters.Heartbeat
threshold: 0.5 # the least confidence that passes, from 0 to 1
weights: null # a file of your own, from chestlab.experiment.rebuild_murmur --gate
member: null # one member of the ensemble, from 0; null averages all
