# Balance first, then split segments at random: shows the inflation, never registered
name: leaky
_target_: chestlab.evaluation.Leaky
folds: 10
