# Repeat random minority segments
name: ros
_target_: chestlab.balancers.RandomOver
