# HLS-CMDS: a manikin's lung and heart sounds and their mixtures, abnormal against normal
name: hls_cmds
_target_: chestlab.datasets.HlsCmds
root: null # its folder, if not in $CHESTLAB_CORPORA or data/raw
positive: abnormal
negative: null
classes: null
findings: null
confounders: [sex]
covariates: []
unit: case
part: lung # or heart, mix, mix_heart, mix_lung
labels: finding # or type, such as wheezing
