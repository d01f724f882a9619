# 6,552 emotion statistics, by openSMILE (its licence restricts commercial use)
name: emo_large
_target_: chestlab.representations.OpenSmile
feature_set: emo_large
rate: 16000
