# Crowdsourced coughs and breaths, COVID-19 against healthy
name: coswara
_target_: chestlab.datasets.Coswara
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: [positive_mild, positive_moderate, positive_asymp]
negative: healthy
classes: null
findings: null
confounders: [year]
covariates: []
unit: case
sounds: [cough-heavy, cough-shallow]
min_quality: 1 # 0 bad, 1 good, 2 excellent
labels: status # or group: covid, other_cough and no_cough
