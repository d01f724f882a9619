# Slower or faster copies, until the classes are equal
name: stretch
_target_: chestlab.balancers.Stretch
classes: minority # or both, so that being a variant says nothing of the class
extra_copies: 0 # further variants for both classes, in multiples of their size
speed: 0.8 # or a list, such as [0.8, 1.25]
