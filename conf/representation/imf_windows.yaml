# The cepstra of imf_cepstra as a sequence, with a step for each of the 5 windows
name: imf_windows
_target_: chestlab.representations.ImfWindows
decomposition: emd # or fast_emd, eemd, fast_eemd, ceemdan, fast_ceemdan, hvd
polarity: bipolar # or unipolar
rate: 4410
trend_ratio: 0.01
pre_emphasis: 0.97
trials: 100
noise: null # the ensemble's own default
seed: 0
backend: numba # or pyemd
