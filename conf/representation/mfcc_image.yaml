# A clip's cepstra as a 128 x 128 picture
name: mfcc_image
_target_: chestlab.representations.MfccImage
recipe: htk # or plain
size: 128
rate: 16000
