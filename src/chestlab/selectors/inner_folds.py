"""The folds on which a selector judges a set of features."""

import numpy as np
from sklearn.model_selection import StratifiedGroupKFold


def inner_folds(labels: np.ndarray, subjects: np.ndarray | None, most: int) -> list[list[np.ndarray]]:
    """Training and test rows by subject, where the training rows have both classes. There may be none."""
    subjects = np.arange(len(labels)) if subjects is None else np.asarray(subjects)
    folds = min(most, *(len(np.unique(subjects[labels == label])) for label in (0, 1)))
    splits = StratifiedGroupKFold(folds).split(labels, labels, subjects) if folds > 1 else []
    return [[train, test] for train, test in splits if 0 < labels[train].mean() < 1]
