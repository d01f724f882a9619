# Four-block convolutional network on images, trained by Lightning
name: cnn
_target_: chestlab.models.Cnn
channels: [16, 32, 64, 128]
dimensions: 2 # 1 convolves over time alone
dense: null # the width of a fully connected layer, in place of the global average
dropout: [0.2, 0.2, 0.2, 0.2]
optimizer: adam
learning_rate: null
batch_size: 128
epochs: 300
patience: 15
bfloat16: auto
