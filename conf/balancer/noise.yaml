# Copies with white noise, until the classes are equal
name: noise
_target_: chestlab.balancers.Noise
classes: minority # or both, so that being a variant says nothing of the class
extra_copies: 0 # further variants for both classes, in multiples of their size
level: 0.5 # times the clip's deviation
