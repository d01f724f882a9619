# 33 mel cepstral coefficients a frame
name: mfcc
_target_: chestlab.representations.Spectral
parts: [mfcc]
layout: rows
coefficients: 33
rate: 22050
n_fft: 2048
hop: 512
