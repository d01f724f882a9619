# Statistics of a frozen Whisper encoder's layers; needs the whisper extra
name: whisper
_target_: chestlab.representations.Whisper
model: openai/whisper-tiny # or a folder with config.json and model.safetensors
revision: null
layers: null # such as [0, 1, 2]; null takes all
bandwidth_hz: null # 4000 makes every recording a telephone's
normalise: false # true scales each clip to a peak of 1
