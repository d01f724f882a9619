# lung_net for single breaths, whose first class is the normal one; it also learns from simulated sounds
defaults:
  - lung_net
  - _self_

name: lung_event_net
batch_seconds: 40.0
members: 3
epochs: 14
annotation_weight: 0.5
interference: 0.35
simulated: 0.1
lengthened: 0.4
deepened: 0.3
