# 88 extended GeMAPS statistics, by openSMILE (its licence restricts commercial use)
name: egemaps
_target_: chestlab.representations.OpenSmile
feature_set: eGeMAPSv02
rate: 16000
