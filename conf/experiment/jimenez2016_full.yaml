# @package _global_
# jimenez2016 at full budget: all seven decompositions, both polarities, 100 trials and 30 repeats
defaults:
  - jimenez2016
  - _self_

segmenter:
  max_beats: 8
representation:
  trials: 100
evaluation:
  repeats: 30

hydra:
  sweeper:
    params:
      representation.decomposition: emd,fast_emd,eemd,fast_eemd,ceemdan,fast_ceemdan,hvd
      representation.polarity: bipolar,unipolar
