# 1,582 INTERSPEECH 2010 statistics, by openSMILE (its licence restricts commercial use)
name: is10
_target_: chestlab.representations.OpenSmile
feature_set: IS10
rate: 16000
