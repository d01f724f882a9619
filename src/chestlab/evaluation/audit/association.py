"""How well one column alone predicts the label, among cases that share a stratum."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.special import chdtrc

_FOLDS = 5


class Association(NamedTuple):
    """``p_value`` takes the subjects, not the cases, as the sample size."""

    auroc: float
    p_value: float


def by_order(values: np.ndarray, labels: np.ndarray, subjects: np.ndarray, strata: np.ndarray) -> Association:
    """Of numbers taken as scores, with the Mann-Whitney test."""
    groups = pd.DataFrame({"value": values, "positive": labels}).groupby(strata)
    ranks = groups["value"].rank()
    size, positives = groups.size(), groups["positive"].sum()
    pairs = positives * (size - positives)
    surplus = ranks[labels == 1].sum() - (positives * (size + 1) / 2).sum()
    variance = (pairs / size * ranks.groupby(strata).var()).sum() * len(labels) / len(set(subjects))
    if not variance > 0:
        return Association(0.5, 1.0)
    return Association(float(0.5 + surplus / pairs.sum()), float(chdtrc(1, surplus**2 / variance)))


def either_way(
    values: np.ndarray, labels: np.ndarray, subjects: np.ndarray, strata: np.ndarray
) -> Association:
    auroc, p_value = by_order(values, labels, subjects, strata)
    return Association(max(auroc, 1 - auroc), p_value)


def by_level(column: pd.Series, labels: np.ndarray, subjects: np.ndarray, strata: np.ndarray) -> Association:
    """Of categories, each scored by its share of positives, with the chi-squared test.

    Beyond two categories the shares come from other subjects only. Otherwise a column with a value
    for each subject, such as a date, would seem to predict perfectly.
    """
    levels = pd.factorize(column)[0]
    if levels.max() < 2:
        return either_way(levels, labels, subjects, strata)
    cells = pd.factorize(strata * len(levels) + levels)[0]
    prevalence = pd.Series(labels).groupby(strata).transform("mean").to_numpy()
    excess = labels - prevalence
    # Dealt out in order of label, so that every fold has both classes.
    order = np.argsort(labels, kind="stable")
    folds = np.empty_like(order)
    folds[order] = pd.factorize(subjects[order])[0] % _FOLDS
    own = pd.factorize(cells * _FOLDS + folds)[0]
    total = np.bincount(cells, excess)[cells] - np.bincount(own, excess)[own]
    scores = np.round(total / np.maximum(np.bincount(cells)[cells] - np.bincount(own)[own], 1), 9)

    variance = np.bincount(cells, prevalence * (1 - prevalence))
    mixed = variance > 0
    statistic = (np.bincount(cells, excess)[mixed] ** 2 / variance[mixed]).sum()
    freedom = max(1, mixed.sum() - len(set(strata[mixed[cells]])))
    p_value = chdtrc(freedom, statistic * len(set(subjects)) / len(labels))
    return Association(by_order(scores, labels, subjects, strata * _FOLDS + folds).auroc, float(p_value))
