# Support vector machine with a Gaussian kernel
name: rbf_svm
_target_: sklearn.svm.SVC
C: 2.0
gamma: scale
