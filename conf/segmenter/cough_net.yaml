# Coughs from a small network whose weights ship with chestlab
name: cough_net
_target_: chestlab.segmenters.CoughNet
threshold: 0.75 # the least mean probability of a cough's frames
anchor: 0.85 # which it, or another cough within ten seconds, must reach; not with weights_version 1
pad_seconds: 0.0 # around the cut clip; not in the reported times
weights_version: 2 # 1: the first weights, which know no household noise
weights: null # a file of your own, from chestlab.experiment.rebuild
member: null # one member of the ensemble, from 0; null averages all
