# @package _global_
# HMMs of 3 states and 2 Gaussians
model:
  states: 3
  gaussians: 2
