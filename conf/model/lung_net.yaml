# A frame classifier that attends to crackles and wheezes; use with representation=lung_mel
name: lung_net
_target_: chestlab.models.LungNet
channels: 48
dropout: 0.0
learning_rate: 0.006
batch_seconds: 40.0
steps: 100 # batches to an epoch
epochs: 20
interference: 0.3
simulated: 0.0
