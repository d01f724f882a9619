# Inspirations and expirations; two channels are first separated into heart and lung by ICA
name: breath
_target_: chestlab.segmenters.Breath
cut: phases # or cycles: whole breaths
high_pass_hz: 150.0
ratios: [0.9, 0.8, 0.7, 0.6, 0.5]
votes: 4
min_seconds: 0.3
naming: pairing # or timing, if both phases are always heard; or mfcc, the rule of Mayorga-Ortiz et al.
coefficient: 6
