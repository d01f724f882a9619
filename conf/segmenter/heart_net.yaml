# S1 and S2 from a small network whose weights ship with chestlab
name: heart_net
_target_: chestlab.segmenters.HeartNet
cut: sounds
max_beats: null
prefer: typical # which beats to keep: those of typical length, or the quiet ones
weights_version: 2 # 1: the first weights, trained on children alone
weights: null # a file of your own, from chestlab.experiment.rebuild
member: null # one member of the ensemble, from 0; null averages all
