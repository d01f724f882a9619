# A sequence of the three quartile frequencies of the spectrum, over 30 ms every 10 ms
name: quartiles
_target_: chestlab.representations.Quartiles
rate: 11025
window_seconds: 0.030
hop_seconds: 0.010
source: mean # of the channels; or lung, which ICA separates from them
