# Copies at another pitch, until the classes are equal
name: pitch
_target_: chestlab.balancers.Pitch
classes: minority # or both, so that being a variant says nothing of the class
extra_copies: 0 # further variants for both classes, in multiples of their size
semitones: 2.0 # or a list, such as [-1, 1]
