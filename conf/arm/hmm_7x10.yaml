# @package _global_
# HMMs of 7 states and 10 Gaussians
model:
  states: 7
  gaussians: 10
