"""The plain, untracked script that a sweep is measured against: extract on one core, then cross-validate."""

import json
import sys
from pathlib import Path

import librosa
import numpy as np
import opensmile
from imblearn.over_sampling import SMOTE, RandomOverSampler
from imblearn.pipeline import make_pipeline
from imblearn.under_sampling import RandomUnderSampler
from sklearn.ensemble import RandomForestClassifier
from sklearn.linear_model import LogisticRegression
from sklearn.metrics import roc_auc_score
from sklearn.model_selection import cross_val_predict
from sklearn.preprocessing import StandardScaler

# The same recordings as chestlab keeps, as (path, label).
paths, labels = zip(*json.loads(Path(sys.argv[1]).read_text()), strict=True)
smile = opensmile.Smile(opensmile.FeatureSet.GeMAPSv01b, opensmile.FeatureLevel.Functionals)
features = np.vstack([smile.process_signal(*librosa.load(path, sr=16_000)) for path in paths])
features = np.nan_to_num(features)
for balancer in ("passthrough", RandomOverSampler(), RandomUnderSampler(), SMOTE()):
    for model in (RandomForestClassifier(500), LogisticRegression(C=0.1, max_iter=2000)):
        pipeline = make_pipeline(StandardScaler(), balancer, model)
        scores = cross_val_predict(pipeline, features, np.array(labels), cv=5, method="predict_proba")
        print(roc_auc_score(labels, scores[:, 1]))
