# Copies 10 semitones higher, until the classes are equal
name: high_pitch
_target_: chestlab.balancers.Pitch
classes: minority # or both, so that being a variant says nothing of the class
extra_copies: 0 # further variants for both classes, in multiples of their size
semitones: 10.0
