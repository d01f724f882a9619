# Whole breaths: each inspiration with its expiration, whether or not that is heard
name: breath_cycles
_target_: chestlab.segmenters.Breath
cut: cycles
high_pass_hz: 150.0
ratios: [0.9, 0.8, 0.7, 0.6, 0.5]
votes: 4
min_seconds: 0.3
naming: pairing
coefficient: 6
