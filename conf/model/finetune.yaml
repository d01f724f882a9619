# A pretrained audio encoder or timm image network, trained further by Lightning
defaults:
  - override /representation@_global_.representation: waveform # an image network needs one such as mel

name: finetune
_target_: chestlab.models.Finetune
encoder: openai/whisper-tiny # a name on the Hugging Face Hub, such as timm/resnet18.a1_in1k, or a folder
revision: null
blocks: null # keep only this many of an audio encoder's blocks
frozen_layers: 0 # 1 is the stem, 2 the stem and the first block, and so on; or all
time_mask: 0.1 # SpecAugment: the most that each of two masks covers, as a share of the frames
frequency_mask: 0.1 # and of the bands
mixup: 0.0 # its alpha, such as 0.4
learning_rate: null
head_learning_rate: 0.001
weight_decay: 0.01
batch_size: 16
epochs: 10
patience: 4
bfloat16: auto
