# A frame classifier that attends to crackles and wheezes in a recording; use with representation=lung_mel
name: lung_net
_target_: chestlab.models.LungNet
members: 1 # networks whose margins are averaged
channels: 64
dropout: 0.05
learning_rate: 0.006
batch_seconds: 60.0
steps: 100 # batches to an epoch
epochs: 26
annotation_weight: 2.5 # of the loss on annotated frames
interference: 0.1 # the share of clips that get heart sounds; likewise hiss, and fewer get rubs, a voice or a hum
simulated: 0.0 # the share of healthy clips that get crackles or a wheeze
lengthened: 0.0 # the share that are joined to part of a healthy clip, as in a whole cycle
deepened: 0.0 # the share that are made lower and slower, as in a larger chest
