# A frame classifier that listens to systole for a murmur; use with representation=heart_mel
name: murmur_net
_target_: chestlab.models.MurmurNet
channels: 48
dropout: 0.1
learning_rate: 0.005
batch_size: 24
steps: 100 # batches to an epoch
epochs: 20
