# Log-mel frames of lung sounds, from long windows for wheezes and short ones for crackles, for lung_net
name: lung_mel
_target_: chestlab.representations.LungMel
