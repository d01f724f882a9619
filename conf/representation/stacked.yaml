# MFCC, mel and chroma as 99 rows a frame
name: stacked
_target_: chestlab.representations.Spectral
parts: [mfcc, mel, chroma]
layout: rows
coefficients: 33
rate: 22050
n_fft: 2048
hop: 512
decibels: true
