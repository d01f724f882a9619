# @package _global_
# The 13 features of Jiménez Herrera's final system, by their places in table 3-1
selector:
  then:
    _target_: chestlab.selectors.Columns
    names: [13, 14, 133, 169, 177, 179, 180, 297, 299, 305, 309, 311, 312]
    representation: ${representation}
