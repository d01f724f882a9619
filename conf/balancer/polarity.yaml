# Inverted copies; on spectral features this only repeats rows
name: polarity
_target_: chestlab.balancers.Polarity
classes: minority # or both, so that being a variant says nothing of the class
extra_copies: 0 # further variants for both classes, in multiples of their size
