# Sounds between silences, as Praat finds them
name: intensity
_target_: chestlab.segmenters.Intensity
min_pitch_hz: 101.0
below_peak_db: 22.17
min_silence_seconds: 0.2185
min_sound_seconds: 0.1
pad_seconds: 0.0 # around the cut clip; not in the reported times
