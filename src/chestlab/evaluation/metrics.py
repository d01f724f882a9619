"""Metrics of predictions under many weightings at once, which is what a bootstrap needs."""

from collections.abc import Callable, Iterator
from functools import lru_cache

import numpy as np
import pandas as pd
from scipy import sparse

Metric = Callable[[pd.DataFrame, np.ndarray], np.ndarray]
"""From predictions and ``(weightings, rows)`` weights, a value for each weighting; NaN if undefined."""


def auroc(
    labels: np.ndarray, scores: np.ndarray, weights: np.ndarray, strata: np.ndarray | None = None
) -> np.ndarray:
    """The share of positive-negative pairs in order, ties counting half; within ``strata`` if given."""
    stratum = np.zeros(len(labels), int) if strata is None else pd.factorize(strata)[0]
    positive, negative, starts = _tie_groups(labels, scores, stratum, weights)
    in_order = np.vecdot(positive, np.cumsum(negative, axis=1)) - np.vecdot(positive, negative) / 2
    positives, negatives = (
        np.add.reduceat(positive, starts, axis=1),
        np.add.reduceat(negative, starts, axis=1),
    )
    across_strata = (positives * (np.cumsum(negatives, axis=1) - negatives)).sum(axis=1)
    return _ratio(in_order - across_strata, (positives * negatives).sum(axis=1))


def average_precision(labels: np.ndarray, scores: np.ndarray, weights: np.ndarray) -> np.ndarray:
    positive, negative, _ = _tie_groups(labels, -scores, np.zeros(len(labels), int), weights)
    precision = np.nan_to_num(_ratio(np.cumsum(positive, axis=1), np.cumsum(positive + negative, axis=1)))
    return _ratio((positive * precision).sum(axis=1), positive.sum(axis=1))


def metric_functions(beta: float = 2.0) -> dict[str, Metric]:
    """Every metric that has an interval, and that can rank a sweep."""

    def of_counts(formula: Callable[..., np.ndarray], column: str = "predicted") -> Metric:
        return lambda rows, weights: formula(*_confusion(rows, column, weights))

    def f_score(b: float) -> Metric:
        return of_counts(lambda tp, fn, tn, fp: _ratio((1 + b * b) * tp, (1 + b * b) * tp + b * b * fn + fp))

    def sensitivity(tp: np.ndarray, fn: np.ndarray, tn: np.ndarray, fp: np.ndarray) -> np.ndarray:
        return _ratio(tp, tp + fn)

    def specificity(tp: np.ndarray, fn: np.ndarray, tn: np.ndarray, fp: np.ndarray) -> np.ndarray:
        return _ratio(tn, tn + fp)

    return {
        "auroc": lambda rows, w: auroc(rows.label.to_numpy(), rows.score.to_numpy(), w),
        "matched_auroc": lambda rows, w: auroc(rows.label.to_numpy(), rows.score.to_numpy(), w, rows.stratum),
        "average_precision": lambda rows, w: average_precision(
            rows.label.to_numpy(), rows.score.to_numpy(), w
        ),
        "brier": lambda rows, w: _ratio(w @ ((rows.score - rows.label) ** 2).to_numpy(), w.sum(axis=1)),
        "sensitivity": of_counts(sensitivity),
        "specificity": of_counts(specificity),
        "precision": of_counts(lambda tp, fn, tn, fp: np.nan_to_num(_ratio(tp, tp + fp))),
        "f1": f_score(1.0),
        "f_beta": f_score(beta),
        "accuracy": of_counts(lambda tp, fn, tn, fp: _ratio(tp + tn, tp + fn + tn + fp)),
        "balanced_accuracy": of_counts(lambda *counts: (sensitivity(*counts) + specificity(*counts)) / 2),
        "sensitivity_at_half": of_counts(sensitivity, "predicted_at_half"),
        "specificity_at_half": of_counts(specificity, "predicted_at_half"),
    }


def merit(name: str, value: np.ndarray | float) -> np.ndarray | float:
    """A metric turned so that 1 is best and 0 is worst."""
    return 1 - value if name == "brier" else value


def measure(metric: Metric, predictions: pd.DataFrame) -> float:
    return float(metric(predictions, np.ones((1, len(predictions))))[0])


def subject_draws(subjects: pd.Series, draws: int, seed: int) -> Iterator[np.ndarray]:
    """Blocks of bootstrap weights: how often each row's subject was drawn."""
    subject, names = pd.factorize(subjects, sort=True)
    counts = _draw(len(names), draws, seed)
    block = max(32, 250_000 // len(subject))  # bounds the memory, and mostly fits the processor's cache
    for start in range(0, draws, block):
        yield counts[start : start + block, subject].astype(np.float64)


def interval(replicates: np.ndarray) -> tuple[float, float]:
    """The 95% percentile interval, over the replicates in which the metric is defined."""
    defined = replicates[np.isfinite(replicates)]
    low, high = np.quantile(defined, [0.025, 0.975]) if len(defined) else (np.nan, np.nan)
    return float(low), float(high)


def with_intervals(
    predictions: pd.DataFrame, metrics: dict[str, Metric], *, draws: int, seed: int
) -> dict[str, float]:
    """Each metric as ``name``, ``name_low`` and ``name_high``; one that is undefined is left out."""
    blocks: dict[str, list[np.ndarray]] = {name: [] for name in metrics}
    for weights in subject_draws(predictions.subject, draws, seed):
        for name, metric in metrics.items():
            blocks[name].append(metric(predictions, weights))
    values = {}
    for name, metric in metrics.items():
        values[name] = measure(metric, predictions)
        values[f"{name}_low"], values[f"{name}_high"] = interval(np.concatenate(blocks[name]))
    return {name: value for name, value in values.items() if np.isfinite(value)}


@lru_cache(maxsize=1)
def _draw(subjects: int, draws: int, seed: int) -> np.ndarray:
    """Every interval of a sweep takes the same draws. No subject is drawn 256 times, so a byte will do."""
    rng, chances = np.random.default_rng(seed), np.full(subjects, 1 / subjects)
    return np.array([rng.multinomial(subjects, chances).astype(np.uint8) for _ in range(draws)])


def _tie_groups(
    labels: np.ndarray, scores: np.ndarray, stratum: np.ndarray, weights: np.ndarray
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each class's weight at each distinct score, rising within each stratum, and where strata start."""
    order = np.lexsort([scores, stratum])
    new_stratum = np.diff(stratum[order], prepend=-1) != 0
    ties = np.flatnonzero(new_stratum | (np.diff(scores[order], prepend=np.nan) != 0))
    positive, negative = (
        weights @ sparse.csc_array((labels[order] == label, order, np.append(ties, len(order))))
        for label in (1, 0)
    )
    return positive, negative, np.flatnonzero(new_stratum[ties])


def _confusion(rows: pd.DataFrame, column: str, weights: np.ndarray) -> np.ndarray:
    """The weighted counts tp, fn, tn and fp. A case with no decision is an error."""
    labels = rows["label"].to_numpy()
    positive, right = labels == 1, rows[column].to_numpy() == labels
    cells = [positive & right, positive & ~right, ~positive & right, ~positive & ~right]
    return np.array(cells, dtype=np.float64) @ weights.T


def _ratio(top: np.ndarray, bottom: np.ndarray) -> np.ndarray:
    return np.divide(top, bottom, out=np.full(np.shape(top), np.nan), where=bottom > 0)
