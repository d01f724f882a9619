# @package _global_
# The 60 cepstra of the plain beat
selector:
  then:
    _target_: chestlab.selectors.Columns
    names: ["plain_*"]
    representation: ${representation}
