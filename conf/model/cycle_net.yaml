# Frame classifiers that listen to systole and diastole for a murmur; use with representation=heart_mel
name: cycle_net
_target_: chestlab.models.CycleNet
members: 1 # networks in each of calibration.folds; the margins of all are averaged
channels: 32
devices: 0.5 # the share of crops that pass through a simulated stethoscope and room
simulated_murmurs: 0.0 # the share of healthy, annotated crops that are given a murmur
unclear: null # the class, of three or more, that means too noisy to tell
start_from: null # chestlab:murmur, or the folder of a cycle_net model
learning_rate: 0.005
batch_size: 16
steps: 100 # batches to an epoch
epochs: 12
