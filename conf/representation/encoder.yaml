# Statistics of a frozen audio encoder's layers, from transformers or ONNX; needs the encoders extra
name: encoder
_target_: chestlab.representations.Encoder
model: facebook/wav2vec2-base-960h # a name on the Hugging Face Hub, a folder or an ONNX file
revision: null
layers: null # such as [1, 2], or [-1] for the last; null takes all
pooling: [mean, std] # any of mean, std and max; none keeps the frames
bandwidth_hz: null # 4000 makes every recording a telephone's
normalise: false # true scales each clip to a peak of 1
rate: 16000 # of an ONNX file that takes a waveform
