# @package _global_
# Cepstra at a stethoscope's sample rate, with their slopes
representation:
  rate: 4000
  deltas: 1
