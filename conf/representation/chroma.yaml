# 33 pitch classes a frame
name: chroma
_target_: chestlab.representations.Spectral
parts: [chroma]
layout: rows
coefficients: 33
rate: 22050
n_fft: 2048
hop: 512
