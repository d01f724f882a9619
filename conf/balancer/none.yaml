# Leave the classes as they are
name: none
_target_: chestlab.balancers.Unchanged
