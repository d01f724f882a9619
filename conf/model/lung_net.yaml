# A frame classifier that attends to crackles and wheezes in a recording; use with representation=lung_mel
name: lung_net
_target_: chestlab.models.LungNet
channels: 64
dropout: 0.05
learning_rate: 0.006
batch_seconds: 60.0
steps: 100 # batches to an epoch
epochs: 26
annotation_weight: 2.5
interference: 0.1
simulated: 0.0
