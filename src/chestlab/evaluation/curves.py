"""The points of a run's curves, which its plots and `dvc plots` both draw."""

import numpy as np
import pandas as pd
from sklearn.calibration import calibration_curve
from sklearn.metrics import precision_recall_curve, roc_curve


def roc_table(predictions: pd.DataFrame) -> pd.DataFrame:
    false_positives, true_positives, _ = roc_curve(predictions.label, predictions.score)
    return pd.DataFrame({"false_positive_rate": false_positives, "sensitivity": true_positives})


def precision_recall_table(predictions: pd.DataFrame) -> pd.DataFrame:
    precision, recall, _ = precision_recall_curve(
        predictions.label, predictions.score, drop_intermediate=True
    )
    return pd.DataFrame({"sensitivity": recall, "precision": precision})


def calibration_table(predictions: pd.DataFrame) -> pd.DataFrame:
    bins = int(np.clip(len(predictions) // 15, 2, 10))
    observed, mean = calibration_curve(predictions.label, predictions.score, n_bins=bins, strategy="quantile")
    return pd.DataFrame({"mean_score": mean, "share_positive": observed})


CURVES = {"roc": roc_table, "precision_recall": precision_recall_table, "calibration": calibration_table}
