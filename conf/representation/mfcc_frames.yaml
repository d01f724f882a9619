# A sequence of 13 MFCCs over 30 ms every 15 ms, for heart sounds and breaths
name: mfcc_frames
_target_: chestlab.representations.MfccFrames
rate: 11025
window_seconds: 0.030
hop_seconds: 0.015
coefficients: 13
filters: 26
pre_emphasis: 0.97
deltas: 0 # 1 adds slopes over time, and 2 their slopes
subtract_mean: false # the recording's mean cepstrum
source: mean # of the channels; or lung, which ICA separates from them
