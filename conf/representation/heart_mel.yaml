# Log-mel frames of heart sounds up to 1 kHz, 50 a second, for murmur_net
name: heart_mel
_target_: chestlab.representations.HeartMel
bands: 32
