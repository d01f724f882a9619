"""Splitting by subject: the one rule behind outer and inner folds alike.

``labels`` hold a class for each case, or a row of them: one for each question, negative where unknown.
"""

from typing import NamedTuple

import numpy as np


class Split(NamedTuple):
    """Positions of the cases on each side."""

    train: np.ndarray
    test: np.ndarray


def subjects_by_class(labels: np.ndarray, subjects: np.ndarray, classes: int) -> np.ndarray:
    """How many subjects have a case of each class, for one question."""
    return np.array([len(np.unique(subjects[labels == label])) for label in range(classes)])


def subject_folds(
    labels: np.ndarray, subjects: np.ndarray, *, folds: int, seed: int, strata: np.ndarray | None = None
) -> list[Split]:
    """Stratified folds that never split a subject.

    Unlike scikit-learn's StratifiedGroupKFold, every fold gets both of two classes whenever that is
    possible, and the rarest of more.
    """
    fold = _places(labels, subjects, strata, seed) % folds
    return [Split(np.flatnonzero(fold != k), np.flatnonzero(fold == k)) for k in range(folds)]


def calibration_splits(labels: np.ndarray, subjects: np.ndarray, *, folds: int, seed: int) -> list[Split]:
    """Up to ``folds`` splits of one question's training cases, each of which trains on every class.

    The two commonest classes are held out in each. A rarer one need not be, or it would set their number.
    """
    counts = subjects_by_class(labels, subjects, labels.max() + 1)
    splits = []
    for train, test in subject_folds(
        labels, subjects, folds=int(np.clip(np.sort(counts)[-2], 2, folds)), seed=seed
    ):
        needed = np.isin(subjects[test], subjects[~np.isin(labels, labels[train])])
        splits.append(Split(np.union1d(train, test[needed]), test[~needed]))
    return [split for split in splits if len(split.test)] or splits


def subject_holdout(
    labels: np.ndarray, subjects: np.ndarray, *, fraction: float, seed: int, strata: np.ndarray | None = None
) -> Split:
    """A stratified ``fraction`` of the subjects, held out."""
    place = _places(labels, subjects, strata, seed)
    held = np.floor((place + 1) * fraction + 1e-9) > np.floor(place * fraction + 1e-9)
    return Split(np.flatnonzero(~held), np.flatnonzero(held))


def _places(labels: np.ndarray, subjects: np.ndarray, strata: np.ndarray | None, seed: int) -> np.ndarray:
    """Each case's subject's place in a shuffled line, in which subjects of a class stand together.

    Within a class they stand by stratum. A fold with more than its share of a stratum's positives is
    tested by a model that saw fewer, which would push the matched AUROC under its true value.
    """
    _, first, subject = np.unique(subjects, return_index=True, return_inverse=True)
    stratum = np.zeros(len(first)) if strata is None else strata[first]
    questions = labels.reshape(len(labels), -1).T
    if len(questions) == 1 and labels.max() == 1:
        share = np.bincount(subject, questions[0]) / np.bincount(subject)
        classes = [np.sign(share) + (share == 1)]  # negative subjects, then mixed, then positive
    else:
        has = [np.bincount(subject, own == k) > 0 for own in questions for k in range(own.max() + 1)]
        classes = sorted(has, key=lambda members: -members.sum())  # the last key sorts first
    line = np.lexsort([np.random.default_rng(seed).random(len(first)), stratum, *classes])
    return np.argsort(line)[subject]
