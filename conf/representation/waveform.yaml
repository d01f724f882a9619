# The samples at 16 kHz, for model=finetune
name: waveform
_target_: chestlab.representations.Waveform
bandwidth_hz: null # 4000 makes every recording a telephone's
normalise: false # true scales each clip to a peak of 1
