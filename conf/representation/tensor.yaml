# MFCC, mel and chroma as an image of 3 channels
name: tensor
_target_: chestlab.representations.Spectral
parts: [mfcc, mel, chroma]
layout: channels
coefficients: 33
rate: 22050
n_fft: 2048
hop: 512
decibels: true
