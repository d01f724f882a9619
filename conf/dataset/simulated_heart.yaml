# Simulated heart sounds with a murmur and a confounder of known strength; no download
name: simulated_heart
_target_: chestlab.datasets.SimulatedHeart
positive: present
negative: null
classes: null
findings: null
confounders: [site]
covariates: []
unit: case
subjects: 80
recordings_per_subject: 2
prevalence: 0.35
effect: 1.0 # 0: a murmur does not change the sound
confounding: 0.3 # 0: the site says nothing of the murmur; 1: it equals the label
seed: 0
