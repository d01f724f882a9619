# @package _global_
# HMMs of 5 states and 16 Gaussians
model:
  states: 5
  gaussians: 16
