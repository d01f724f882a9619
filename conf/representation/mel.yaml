# 33 mel bands a frame, in dB
name: mel
_target_: chestlab.representations.Spectral
parts: [mel]
layout: rows
coefficients: 33
rate: 22050
n_fft: 2048
hop: 512
decibels: true
