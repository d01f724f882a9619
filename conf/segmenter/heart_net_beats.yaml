# Whole heart beats, S1 to S1, from heart_net
name: heart_net_beats
_target_: chestlab.segmenters.HeartNet
cut: beats
max_beats: 8
prefer: typical # which beats to keep: those of typical length, or the quiet ones
weights_version: 2 # 1: the first weights, trained on children alone
weights: null # a file of your own, from chestlab.experiment.rebuild
member: null # one member of the ensemble, from 0; null averages all
