# @package _global_
# The 12 moments of the Hilbert spectrum
selector:
  then:
    _target_: chestlab.selectors.Columns
    names: ["hilbert_*"]
    representation: ${representation}
