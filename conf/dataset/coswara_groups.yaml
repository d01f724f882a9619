# Coswara by the groups of Tena et al.: COVID-19 against people without it, who cough or do not
name: coswara_groups
_target_: chestlab.datasets.Coswara
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: covid
negative: [no_cough, other_cough]
classes: null
findings: null
confounders: [year]
covariates: []
unit: case
sounds: [cough-heavy, cough-shallow]
min_quality: 1 # 0 bad, 1 good, 2 excellent
labels: group
