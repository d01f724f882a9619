# Sliding windows of one length
name: window
_target_: chestlab.segmenters.Window
seconds: 2.0
hop_seconds: 1.0
