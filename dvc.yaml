# Each stage reads params.yaml, which `dvc exp run -S model=cnn` composes from last_run/ and conf/.
stages:
  # This one always runs, since DVC cannot watch installed code, nor raw data that only one machine has.
  # The others run only when it has changed something that they read.
  data:
    cmd: chestlab stage data
    always_changed: true
    params: [dataset]
    outs:
      - data/corpus:
          persist: true
      - data/revisions
      - last_run:
          cache: false
          persist: true

  segment:
    cmd: chestlab stage segment
    params: [segmenter]
    deps: [data/corpus, data/revisions/segment.json]
    outs: [data/segments]

  features:
    cmd: chestlab stage features
    params: [segmenter, representation]
    deps: [data/corpus, data/segments, data/revisions/features.json]
    outs: [data/features]

  train:
    cmd: chestlab stage train
    params:
      - segmenter
      - representation
      - balancer
      - selector
      - model
      - evaluation
      - seed
      - subsample
      - pooling
      - clip
      - calibration
      - threshold
      - plots
      - metrics
    deps: [data/corpus, data/features, data/revisions/train.json]
    outs: [models/screener, reports/run]
    metrics:
      - reports/metrics.json:
          cache: false

plots:
  - reports/run/plots/roc.csv:
      title: ROC (for research; not a medical device)
      x: false_positive_rate
      y: sensitivity
      template: simple
  - reports/run/plots/precision_recall.csv:
      title: Precision-recall (for research; not a medical device)
      x: sensitivity
      y: precision
      template: simple
  - reports/run/plots/calibration.csv:
      title: Calibration (for research; not a medical device)
      x: mean_score
      y: share_positive
  - reports/run/plots/confusion_matrix.png
