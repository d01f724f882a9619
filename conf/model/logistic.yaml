# Logistic regression with an L2 penalty
name: logistic
_target_: sklearn.linear_model.LogisticRegression
C: 0.1
max_iter: 2000
