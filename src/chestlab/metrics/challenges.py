"""The scores by which the field's challenges rank their entries."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from chestlab.metrics.statistic import Statistic, mean_of, ratio, share

MURMUR_WEIGHTS = {"present": 5.0, "unknown": 3.0, "absent": 1.0}


class Decided(NamedTuple):
    """An item for each row. Class 0 is the healthy one; a decision of NaN is none, and so an error."""

    labels: np.ndarray
    decisions: np.ndarray
    counted: np.ndarray
    subjects: np.ndarray


class Challenge(NamedTuple):
    """``poses`` says whether some classes, the healthy one first, are those of one of its tasks."""

    title: str
    poses: Callable[[Sequence[str]], bool]
    statistics: Callable[[Decided, Sequence[str]], dict[str, Statistic]]


def average_score(sensitivity: Statistic, specificity: Statistic) -> Statistic:
    """ICBHI 2017 (Rocha et al. 2019) and CinC 2016 (Liu et al. 2016)."""
    return _of_both(lambda found, cleared: (found + cleared) / 2, sensitivity, specificity)


def sprsound_score(sensitivity: Statistic, specificity: Statistic) -> Statistic:
    """The mean of their average and their harmonic mean (Zhang et al. 2022)."""

    def score(found: np.ndarray, cleared: np.ndarray) -> np.ndarray:
        return ((found + cleared) / 2 + ratio(2 * found * cleared, found + cleared, 0.0)) / 2

    return _of_both(score, sensitivity, specificity)


def weighted_accuracy(rows: Decided, classes: Sequence[str]) -> dict[str, Statistic]:
    """PhysioNet 2022's: each patient counts by the weight of their true class."""
    worth = np.array([MURMUR_WEIGHTS[name.casefold()] for name in classes])[rows.labels] * rows.counted
    earned = worth * (rows.decisions == rows.labels)
    by_subject = np.bincount(rows.subjects, worth)
    size = by_subject.sum() ** 2 / max(1.0, by_subject @ by_subject)
    return {"challenge_score": Statistic(lambda w: ratio(w @ earned, w @ worth), len(worth), float(size))}


def _from_rates(
    score: Callable[[Statistic, Statistic], Statistic],
) -> Callable[[Decided, Sequence[str]], dict[str, Statistic]]:
    """Sensitivity pools all but the healthy class, and a hit needs the exact one."""

    def statistics(rows: Decided, classes: Sequence[str]) -> dict[str, Statistic]:
        ill, right = rows.counted & (rows.labels > 0), rows.decisions == rows.labels
        sensitivity = share(right, ill, rows.subjects)
        specificity = share(right, rows.counted & (rows.labels == 0), rows.subjects)
        found = {"challenge_score": score(sensitivity, specificity)}
        if len(classes) > 2:
            found |= {
                "challenge_sensitivity": sensitivity,
                "challenge_specificity": specificity,
                "binary_challenge_score": score(share(rows.decisions > 0, ill, rows.subjects), specificity),
            }
        return found

    return statistics


def _of_both(
    formula: Callable[[np.ndarray, np.ndarray], np.ndarray], sensitivity: Statistic, specificity: Statistic
) -> Statistic:
    """Undefined where either is."""
    return Statistic(
        lambda weights: formula(sensitivity.weighted(weights), specificity.weighted(weights)),
        sensitivity.rows,
        mean_of([sensitivity, specificity]).size,
    )


def _normal_among(*counts: int) -> Callable[[Sequence[str]], bool]:
    return lambda classes: classes[0].casefold() == "normal" and len(classes) in counts


CHALLENGES = {
    "sprsound": Challenge("SPRSound's challenge", _normal_among(2, 3, 5, 7), _from_rates(sprsound_score)),
    "icbhi2017": Challenge("ICBHI 2017", _normal_among(2, 4), _from_rates(average_score)),
    "cinc2016": Challenge("PhysioNet/CinC 2016", _normal_among(2), _from_rates(average_score)),
    "physionet2022": Challenge(
        "PhysioNet 2022",
        lambda classes: set(map(str.casefold, classes)) == MURMUR_WEIGHTS.keys(),
        weighted_accuracy,
    ),
}
