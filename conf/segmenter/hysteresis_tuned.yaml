# hysteresis with a longer release and a lower floor, which keep a cough's bursts together
name: hysteresis_tuned
_target_: chestlab.segmenters.Hysteresis
rate: 12000
high: 2.0 # times the RMS, to start
low: 0.05 # times the RMS, to end
release_seconds: 0.05
min_seconds: 0.15
pad_seconds: 0.2 # around the cut clip; not in the reported times
high_pass_hz: 50.0
