# SMOTE that adds most near the class boundary
name: adasyn
_target_: chestlab.balancers.Adasyn
neighbours: 5
