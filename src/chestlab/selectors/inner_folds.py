"""The folds on which a selector judges a set of features."""

import numpy as np
from sklearn.model_selection import StratifiedGroupKFold


def inner_folds(labels: np.ndarray, subjects: np.ndarray | None, most: int) -> list[list[np.ndarray]]:
    """Training and test rows by subject, where the training rows have every class. There may be none."""
    # Not the pipeline's splitter, which shuffles subjects by a seed: selectors would choose other features.
    subjects = np.arange(len(labels)) if subjects is None else np.asarray(subjects)
    counts = [len(np.unique(subjects[labels == label])) for label in np.unique(labels)]
    folds = min(most, *counts) if len(counts) > 1 else 0
    splits = StratifiedGroupKFold(folds).split(labels, labels, subjects) if folds > 1 else []
    return [[train, test] for train, test in splits if len(np.unique(labels[train])) == len(counts)]
