# @package _global_
# The autoencoder of Tena et al.
defaults:
  - override /selector: autoencoder
