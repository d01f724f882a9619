# A left-right Gaussian-mixture HMM for each class
name: hmm
_target_: chestlab.models.Hmm
topology: left_right # or ergodic
states: 3
gaussians: 3
vector_as: frame # or values: a step for each value
min_variance: 0.01
prior_frames: 1.0
iterations: 20
tolerance: 0.01
