# @package _global_
# The same, less the recording's mean cepstrum
representation:
  rate: 4000
  deltas: 1
  subtract_mean: true
