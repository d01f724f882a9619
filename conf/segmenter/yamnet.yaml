# Coughs by YAMNet; needs the yamnet extra and segmenter.weights=FILE
name: yamnet
_target_: chestlab.segmenters.Yamnet
weights: null # an ONNX export, float or quantised
class_index: 42 # Cough
hop_seconds: 0.1225
threshold: 0.35
min_gap_seconds: 0.25
min_seconds: 0.5
tighten_db: 25.0 # null keeps whole regions
pad_seconds: 0.0 # around the cut clip; not in the reported times
