defaults:
  - _self_
  - dataset: simulated_cough
  - segmenter: none
  - representation: gemaps
  - balancer: none
  - selector: none
  - model: random_forest
  - evaluation: grouped_kfold
  - experiment: null
  - search: null
  - override hydra/job_logging: none
  - override hydra/hydra_logging: none

seed: 0 # of the folds, the models and the bootstrap

# Thins the positive subjects to this share of the cohort, to study imbalance.
subsample:
  positive_fraction: null

# How a case's recordings give one score: mean, or max for a finding that only some of them hold.
# With dataset.unit=event, context gives each event half of its evidence from all those of its recording.
pooling: mean

# Images get one length: the 97.5% bound of the training fold's segment durations, up to this.
clip:
  max_seconds: 4.0

# Inner folds, by subject, that give the scores for calibration. 1 holds out a fifth and does not refit.
calibration:
  folds: 3

# What the decision rule aims at, on held-out training subjects: at most one of the first three.
threshold:
  sensitivity: null # to reach, such as 0.9
  metric: null # balanced_accuracy (Youden's index, the default), accuracy, f1 or average_score
  costs: null # of missing each class, such as [1,5]
  prevalence: null # of each class among new cases, such as [0.9,0.1], for costs or accuracy

metrics:
  select: matched_auroc # ranks the runs; it equals auroc where there is no confounder
  bootstrap: 1000 # draws of the subjects, for the intervals
  beta: 2.0 # of f_beta
  permutations: 0 # repeats with shuffled labels, for a p-value
  learning_curve: false # also trains on one to four fifths of each fold's subjects
  robustness: false # also scores the held-out cases through a filter, a codec, noise and another gain
  wanted_width: 0.1 # of a 95% interval; the report says how many subjects that takes

plots: [] # more for each run to log: any of distributions, time_frequency and features
output: null # a folder for the best run's metrics, predictions, plots and model
jobs: -1 # processes for extraction and folds; -1 is every core
dask: null # a Dask scheduler's address, to extract features there
watch: ${oc.select:dataset.path,data/raw} # the dvc.yaml of chestlab 0.1 reruns its data stage on a change here

hydra:
  output_subdir: null # MLflow keeps each job's config
  run:
    dir: .chestlab/hydra
  sweep:
    dir: .chestlab/hydra/${now:%Y%m%d-%H%M%S-%f}
    subdir: ${hydra.job.num}
