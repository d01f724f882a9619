# Weka's draw with replacement, biased to equal classes
name: resample
_target_: chestlab.balancers.Resample
fraction: 0.7
bias: 1.0
