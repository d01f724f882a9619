# @package _global_
# The cepstra of Mayorga-Ortiz et al.
representation:
  rate: 11025
