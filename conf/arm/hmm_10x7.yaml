# @package _global_
# HMMs of 10 states and 7 Gaussians
model:
  states: 10
  gaussians: 7
