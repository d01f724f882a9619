"""The fitted pipeline, from audio to a calibrated score."""
