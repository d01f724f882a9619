# Gaussian naive Bayes
name: naive_bayes
_target_: sklearn.naive_bayes.GaussianNB
var_smoothing: 1.0e-9
