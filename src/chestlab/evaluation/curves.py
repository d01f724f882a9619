"""The points of a run's curves, which its plots and `dvc plots` both draw."""

import numpy as np
import pandas as pd
from sklearn.calibration import calibration_curve
from sklearn.metrics import precision_recall_curve, roc_curve

from chestlab.metrics.contrast import Contrast
from chestlab.tasks import Task


def curve_table(curve: str, task: Task, predictions: pd.DataFrame) -> pd.DataFrame:
    """One of `CURVES`; with several classes or findings, a column ``class`` says whose each point is."""
    tables = curves_by_class(curve, task, predictions)
    if len(task.one_against_rest(predictions)) == 1:
        return next(iter(tables.values()), pd.DataFrame())
    return pd.concat([pd.DataFrame(), *(table.assign(**{"class": name}) for name, table in tables.items())])


def curves_by_class(
    curve: str, task: Task, predictions: pd.DataFrame, source: str = ""
) -> dict[str, pd.DataFrame]:
    """For each class that has scored cases on both sides."""
    contrasts = task.contrasts(predictions, source=source).items()
    return {
        name: CURVES[curve](c)
        for name, c in contrasts
        if (c.positive & c.scored).any() and (c.negative & c.scored).any()
    }


def _scored(contrast: Contrast) -> tuple[np.ndarray, np.ndarray]:
    rows = contrast.scored & (contrast.positive | contrast.negative)
    return contrast.positive[rows], contrast.scores[rows]


def _roc(contrast: Contrast) -> pd.DataFrame:
    """Of the scored cases."""
    false_positives, true_positives, _ = roc_curve(*_scored(contrast))
    return pd.DataFrame({"false_positive_rate": false_positives, "sensitivity": true_positives})


def _precision_recall(contrast: Contrast) -> pd.DataFrame:
    precision, recall, _ = precision_recall_curve(*_scored(contrast), drop_intermediate=True)
    return pd.DataFrame({"sensitivity": recall, "precision": precision})


def _calibration(contrast: Contrast) -> pd.DataFrame:
    labels, scores = _scored(contrast)
    bins = int(np.clip(len(labels) // 15, 2, 10))
    observed, mean = calibration_curve(labels, scores.clip(0, 1), n_bins=bins, strategy="quantile")
    return pd.DataFrame({"mean_score": mean, "share_positive": observed})


CURVES = {"roc": _roc, "precision_recall": _precision_recall, "calibration": _calibration}
