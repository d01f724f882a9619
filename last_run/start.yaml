# `dvc exp run` starts here. Written by chestlab for the params.yaml with digest 25bf08d17393.
defaults:
- config
- _self_
hydra:
  searchpath:
  - file://conf
