# Several pipelines, averaged or stacked inside the fold
name: ensemble
_target_: chestlab.models.Ensemble
members: [logistic, rbf_svm, random_forest] # or with parts of their own: [mel+cnn, gemaps+smote+logistic]
combine: average # or stack, which learns each member's weight from held-out subjects
