# An ergodic HMM of 5 states and 16 Gaussians for each class
name: ergodic_hmm
_target_: chestlab.models.Hmm
topology: ergodic
states: 5
gaussians: 16
vector_as: frame # or values: a step for each value
min_variance: 0.01
prior_frames: 1.0
iterations: 20
tolerance: 0.01
