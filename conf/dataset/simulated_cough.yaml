# Simulated coughs with a disease effect and a confounder of known strength; no download
name: simulated_cough
_target_: chestlab.datasets.SimulatedCough
positive: ill
negative: null
classes: null
findings: null
confounders: [site]
covariates: []
unit: case
subjects: 80
recordings_per_subject: 2
prevalence: 0.35
effect: 1.0 # 0: illness does not change the sound
confounding: 0.3 # 0: the site says nothing of illness; 1: it equals the label
seed: 0
