# The 15-value bottleneck of a tanh autoencoder
name: autoencoder
_target_: chestlab.selectors.Autoencoder
layers: [30, 20, 15]
epochs: 100
batch_size: 128
learning_rate: 0.005
