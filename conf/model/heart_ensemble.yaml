# cycle_net, which hears murmurs, and a forest on the long-term spectrum; use with representation=heart_mel
name: heart_ensemble
_target_: chestlab.models.Ensemble
members:
  - model: {name: cycle_net, epochs: 6}
  - model: {name: random_forest, n_estimators: 200}
combine: average
