# 6,373 ComParE 2016 statistics, by openSMILE (its licence restricts commercial use)
name: compare
_target_: chestlab.representations.OpenSmile
feature_set: ComParE_2016
rate: 16000
