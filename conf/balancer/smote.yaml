# Add points between minority segments and their neighbours
name: smote
_target_: chestlab.balancers.Smote
neighbours: 5
