# @package _global_
# experiment=andrade2021 with every clip also a semitone lower and a semitone higher
defaults:
  - override /balancer: pitch

balancer:
  semitones: [-1, 1]
  extra_copies: 2
