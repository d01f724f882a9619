# The CNN for a fixed number of epochs, on the whole training fold
name: fixed_cnn
_target_: chestlab.models.FixedEpochCnn
channels: [16, 32, 64, 128]
dimensions: 2 # 1 convolves over time alone
dense: null # the width of a fully connected layer, in place of the global average
dropout: [0.2, 0.2, 0.2, 0.2]
optimizer: adam
learning_rate: null
batch_size: 50
epochs: 5
bfloat16: auto
