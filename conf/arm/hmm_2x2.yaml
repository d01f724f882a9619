# @package _global_
# HMMs of 2 states and 2 Gaussians
model:
  states: 2
  gaussians: 2
