# @package _global_
# experiment=andrade2021 without augmentation
defaults:
  - override /balancer: none
