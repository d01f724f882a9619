# Whole heart beats, S1 to S1, from the Hilbert envelope
name: hilbert_beats
_target_: chestlab.segmenters.Hilbert
cut: beats
max_beats: 8
prefer: typical # which beats to keep: those of typical length, or the quiet ones
low_pass_hz: 150.0
smoothing_hz: 8.0
edge: 0.4
min_bpm: 40.0
max_bpm: 180.0
