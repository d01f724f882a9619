# @package _global_
# HMMs of 3 states and 3 Gaussians
model:
  states: 3
  gaussians: 3
