# An ergodic HMM for each class, fitted by a particle swarm
name: pso_hmm
_target_: chestlab.models.PsoHmm
topology: ergodic # or left_right
states: 5
gaussians: 16
vector_as: frame # or values: a step for each value
min_variance: 0.01
choose_size: false # true: the swarm also chooses states and gaussians, up to the numbers above
particles: 20
iterations: 30
inertia: 0.2
cognitive: 2.0
social: 2.0
max_frames: 1000
