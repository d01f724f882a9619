# Give both classes the same weight in the loss
name: class_weight
_target_: chestlab.balancers.ClassWeight
