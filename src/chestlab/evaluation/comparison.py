"""Comparing runs that share their cases and folds, from their out-of-fold predictions alone."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
import pandas as pd

from chestlab.evaluation.metrics import Metric, interval, measure, merit, metric_functions, subject_draws


class Estimate(NamedTuple):
    value: float
    low: float
    high: float

    @classmethod
    def of(cls, metrics: Mapping[str, float], name: str) -> "Estimate":
        return cls(*(metrics.get(name + end, np.nan) for end in ("", "_low", "_high")))

    def __str__(self) -> str:
        return f"{self.value:.3f} ({self.low:.3f} to {self.high:.3f})"


def bias_corrected(
    runs: Sequence[pd.DataFrame], metrics: dict[str, Metric], *, select: str, draws: int, seed: int
) -> dict[str, Estimate]:
    """What to expect of "the run that ranks first by ``select``" on new subjects, for each metric.

    Each bootstrap picks its winner on the drawn subjects and scores it on the others.

    References
    ----------
    Tsamardinos, Greasidou and Borboudakis (2018), Machine Learning 107: BBC-CV.
    """
    blocks: dict[str, list[np.ndarray]] = {name: [] for name in metrics}
    for weights in subject_draws(runs[0].subject, draws, seed):
        merits = np.array([merit(select, metrics[select](run, weights)) for run in runs])
        winners = np.nan_to_num(merits, nan=-np.inf).argmax(axis=0)
        for winner in np.unique(winners):
            undrawn = (weights[winners == winner] == 0).astype(np.float64)
            for name, metric in metrics.items():
                blocks[name].append(metric(runs[winner], undrawn))
    replicates = {name: np.concatenate(values) for name, values in blocks.items()}
    return {
        name: Estimate(float(np.nanmean(values)), *interval(values))
        for name, values in replicates.items()
        if np.isfinite(values).any()
    }


def differences_from_first(
    runs: Sequence[pd.DataFrame], metric: Metric, *, draws: int, seed: int
) -> list[Estimate]:
    """The first run's lead over each other run, by a paired bootstrap over subjects.

    The 95% intervals hold all at once and for every pair of runs (the maximum-statistic method), so they
    allow both for the many comparisons and for the first run having been picked as the best.
    """
    blocks = [
        [metric(run, weights) for run in runs] for weights in subject_draws(runs[0].subject, draws, seed)
    ]
    replicates = np.hstack([np.array(block) for block in blocks])
    values = np.array([measure(metric, run) for run in runs])
    errors = replicates[:, np.isfinite(replicates).all(axis=0)] - values[:, np.newaxis]
    largest = np.zeros(errors.shape[1])
    for error in errors:
        paired = error - errors
        largest = np.maximum(
            largest, (np.abs(paired) / (paired.std(axis=1, keepdims=True) + 1e-12)).max(axis=0)
        )
    margins = np.quantile(largest, 0.95) * (errors[0] - errors[1:]).std(axis=1)
    leads = values[0] - values[1:]
    return [Estimate(float(d), float(d - m), float(d + m)) for d, m in zip(leads, margins, strict=True)]


def lead_over_shortcut(predictions: pd.DataFrame, *, draws: int, seed: int) -> Estimate:
    """A run's matched AUROC less the shortcut baseline's."""
    pair = [predictions, predictions.assign(score=predictions.shortcut_score)]
    return differences_from_first(pair, metric_functions()["matched_auroc"], draws=draws, seed=seed)[0]
