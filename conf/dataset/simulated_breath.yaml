# Simulated breathing over a heart, inspiration against expiration; no download
name: simulated_breath
_target_: chestlab.datasets.SimulatedBreath
positive: inspiration
negative: expiration
classes: null
findings: null
confounders: []
covariates: []
unit: event
subjects: 40
recordings_per_subject: 1
prevalence: 0.35 # the share of subjects who wheeze
effect: 1.0 # the wheeze's level against the breath's
confounding: 0.3
seed: 0
channels: 2
