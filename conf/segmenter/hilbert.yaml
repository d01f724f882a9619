# S1 and S2 from the smoothed Hilbert envelope; the shorter gap is systole
name: hilbert
_target_: chestlab.segmenters.Hilbert
cut: sounds
max_beats: null
prefer: typical # which beats to keep: those of typical length, or the quiet ones
low_pass_hz: 150.0
smoothing_hz: 8.0
edge: 0.4
min_bpm: 40.0
max_bpm: 180.0
