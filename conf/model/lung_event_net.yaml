# lung_net for single breaths, whose first class is the normal one; it also learns from simulated sounds
defaults:
  - lung_net
  - _self_

name: lung_event_net
batch_seconds: 40.0
epochs: 32
annotation_weight: 0.5
interference: 0.35
simulated: 0.15
