seed: 0
subsample:
  positive_fraction: null
pooling: mean
clip:
  max_seconds: 4.0
calibration:
  folds: 3
threshold:
  sensitivity: null
  metric: null
  costs: null
  prevalence: null
metrics:
  select: matched_auroc
  bootstrap: 1000
  beta: 2.0
  permutations: 0
  learning_curve: false
  robustness: false
  wanted_width: 0.1
plots: []
output: null
jobs: -1
dask: null
watch: data/raw
dataset:
  name: simulated_cough
  _target_: chestlab.datasets.SimulatedCough
  positive: ill
  negative: null
  classes: null
  findings: null
  confounders:
  - site
  covariates: []
  unit: case
  subjects: 80
  recordings_per_subject: 2
  prevalence: 0.35
  effect: 1.0
  confounding: 0.3
  seed: 0
segmenter:
  name: none
  _target_: chestlab.segmenters.Whole
representation:
  name: gemaps
  _target_: chestlab.representations.OpenSmile
  feature_set: GeMAPSv01b
  rate: 16000
balancer:
  name: none
  _target_: chestlab.balancers.Unchanged
selector:
  name: none
model:
  name: random_forest
  _target_: sklearn.ensemble.RandomForestClassifier
  n_estimators: 500
  max_features: sqrt
  max_depth: null
  min_samples_leaf: 1
evaluation:
  name: grouped_kfold
  _target_: chestlab.evaluation.GroupedKFold
  folds: 5
  repeats: 1
