# Copies 2 to 8 times as loud, until the classes are equal
name: high_gain
_target_: chestlab.balancers.Gain
classes: minority # or both, so that being a variant says nothing of the class
extra_copies: 0 # further variants for both classes, in multiples of their size
low: 2.0
high: 8.0
