# Drop random majority segments
name: rus
_target_: chestlab.balancers.RandomUnder
