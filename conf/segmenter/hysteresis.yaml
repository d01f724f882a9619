# Coughs by two power thresholds, as in COUGHVID
name: hysteresis
_target_: chestlab.segmenters.Hysteresis
rate: 12000
high: 2.0 # times the RMS, to start
low: 0.1 # times the RMS, to end
release_seconds: 0.01
min_seconds: 0.2
pad_seconds: 0.2 # around the cut clip; not in the reported times
high_pass_hz: null # such as 50, to ignore an offset or a rumble
