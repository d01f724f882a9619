"""Splitting by subject: the one rule behind outer and inner folds alike."""

from typing import NamedTuple

import numpy as np


class Split(NamedTuple):
    """Positions of the cases on each side."""

    train: np.ndarray
    test: np.ndarray


def rarest_class_subjects(labels: np.ndarray, subjects: np.ndarray) -> int:
    """The most folds that can each hold both classes."""
    return min(len(np.unique(subjects[labels == label])) for label in (0, 1))


def subject_folds(
    labels: np.ndarray, subjects: np.ndarray, *, folds: int, seed: int, strata: np.ndarray | None = None
) -> list[Split]:
    """Stratified folds that never split a subject.

    Unlike scikit-learn's StratifiedGroupKFold, every fold gets both classes whenever that is possible.
    """
    fold = _places(labels, subjects, strata, seed) % folds
    return [Split(np.flatnonzero(fold != k), np.flatnonzero(fold == k)) for k in range(folds)]


def subject_holdout(
    labels: np.ndarray, subjects: np.ndarray, *, fraction: float, seed: int, strata: np.ndarray | None = None
) -> Split:
    """A stratified ``fraction`` of the subjects, held out."""
    place = _places(labels, subjects, strata, seed)
    held = np.floor((place + 1) * fraction + 1e-9) > np.floor(place * fraction + 1e-9)
    return Split(np.flatnonzero(~held), np.flatnonzero(held))


def _places(labels: np.ndarray, subjects: np.ndarray, strata: np.ndarray | None, seed: int) -> np.ndarray:
    """Each case's subject's place in a shuffled line: negative subjects, then mixed, then positive.

    Within a class they stand by stratum. A fold with more than its share of a stratum's positives is
    tested by a model that saw fewer, which would push the matched AUROC under its true value.
    """
    _, first, subject = np.unique(subjects, return_index=True, return_inverse=True)
    stratum = np.zeros(len(first)) if strata is None else strata[first]
    share = np.bincount(subject, labels) / np.bincount(subject)
    line = np.lexsort(
        [np.random.default_rng(seed).random(len(share)), stratum, np.sign(share) + (share == 1)]
    )
    return np.argsort(line)[subject]
