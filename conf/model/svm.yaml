# Linear support vector machine, with C chosen on inner folds
name: svm
_target_: chestlab.models.LinearSvm
C: [0.0001, 0.001, 0.01, 0.1, 1.0, 5.0]
