# Copies at a random level, until the classes are equal
name: gain
_target_: chestlab.balancers.Gain
classes: minority # or both, so that being a variant says nothing of the class
extra_copies: 0 # further variants for both classes, in multiples of their size
low: 0.0
high: 1.0
