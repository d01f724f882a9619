# Linear discriminant analysis with Ledoit-Wolf shrinkage
name: lda
_target_: sklearn.discriminant_analysis.LinearDiscriminantAnalysis
solver: lsqr
shrinkage: auto
