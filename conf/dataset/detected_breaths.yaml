# Inspiration against expiration in simulated breathing, as breath finds and names them
name: detected_breaths
_target_: chestlab.datasets.detected.Detected
positive: inspiration
negative: expiration
classes: null
findings: null
confounders: []
covariates: []
unit: event
source:
  _target_: chestlab.datasets.SimulatedBreath
  subjects: 40
detector:
  _target_: chestlab.segmenters.Breath
  naming: mfcc # the paper's rule; or timing
max_events: null # of each recording
