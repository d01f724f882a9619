# The cough_events recordings that COUGHVID's metadata calls COVID-19 or healthy
name: cough_events_covid
_target_: chestlab.datasets.CoughEvents
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: COVID-19
negative: healthy
classes: null
findings: null
confounders: []
covariates: []
unit: case
labels: covid
coughvid_root: null # the folder of metadata_compiled.csv
