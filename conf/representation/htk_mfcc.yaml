# 12 cepstra a frame by HTK's recipe
name: htk_mfcc
_target_: chestlab.representations.HtkMfcc
rate: 16000
window_seconds: 0.025
hop_seconds: 0.01
preemphasis: 0.97
filters: 26
cepstra: 12
lifter: 22
c0: false
