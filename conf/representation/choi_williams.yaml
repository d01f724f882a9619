# 39 time-frequency features of a cough's first 600 ms
name: choi_williams
_target_: chestlab.representations.ChoiWilliams
seconds: 0.6
