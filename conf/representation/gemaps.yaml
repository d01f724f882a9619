# 62 GeMAPS voice statistics, by openSMILE (its licence restricts commercial use)
name: gemaps
_target_: chestlab.representations.OpenSmile
feature_set: GeMAPSv01b
rate: 16000
