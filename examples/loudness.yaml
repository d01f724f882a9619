# Quantiles of the level over time
_target_: loudness.Loudness
quantiles: 9
