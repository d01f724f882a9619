# 1,324 coughs from a call centre and Telegram, COVID-19 against healthy; no subject ids
name: covid19_cough
_target_: chestlab.datasets.Covid19Cough
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: covid
negative: null
classes: null
findings: null
confounders: [source]
covariates: []
unit: case
verified_only: false # leave out positives that are not marked as verified
