# Coughs from the envelope of the fifth and sixth empirical modes
name: emd
_target_: chestlab.segmenters.Emd
rate: 4000
cutoff_hz: 1000.0
stop_db: 10.0
modes: [5, 6]
smooth_seconds: 0.05
threshold: 0.03 # of the way from the median amplitude to the peak
min_gap_seconds: 0.05
min_seconds: 0.15
skip_first: false # true drops each recording's first event, as the paper does
pad_seconds: 0.1 # around the cut clip; not in the reported times
