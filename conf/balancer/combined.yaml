# Copies with gain, stretch and pitch shift together
name: combined
_target_: chestlab.balancers.Combined
classes: minority # or both, so that being a variant says nothing of the class
extra_copies: 0 # further variants for both classes, in multiples of their size
semitones: 2.0
speed: 0.8
low: 0.0
high: 1.0
