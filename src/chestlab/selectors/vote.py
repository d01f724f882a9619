"""The features that several selectors choose most often."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from sklearn.base import BaseEstimator, clone
from sklearn.feature_selection import SelectorMixin
from sklearn.utils.validation import has_fit_parameter, validate_data

from chestlab.errors import InputError, require_whole
from chestlab.selectors.inner_folds import inner_folds
from chestlab.selectors.separation import explained_variance


class Vote(SelectorMixin, BaseEstimator):
    """Fits each voter on the training rows and on parts of their subjects, and counts its choices.

    Parameters
    ----------
    voters
        Selectors that keep features, and so have ``get_support``.
    size
        The most to keep. A feature with no vote is never kept; a tie goes to the higher F statistic.
    folds
        Each part leaves out one of so many folds.

    References
    ----------
    Jiménez Herrera (2016), thesis, table 4-9.
    """

    def __init__(
        self, voters: Sequence[Any], size: int = 13, folds: int = 3, random_state: int | None = None
    ) -> None:
        self.voters = voters
        self.size = size
        self.folds = folds
        self.random_state = random_state

    def fit(self, X: np.ndarray, y: np.ndarray, groups: np.ndarray | None = None) -> Self:
        require_whole("selector", 1, size=self.size)
        require_whole("selector", 2, folds=self.folds)
        listed = isinstance(self.voters, list | tuple) and self.voters
        if not listed or not all(hasattr(voter, "get_support") for voter in self.voters):
            raise InputError("selector.voters must list selectors that keep features, such as Sffs and Rfe.")
        X, y = validate_data(self, X, y)
        subjects = np.arange(len(y)) if groups is None else np.asarray(groups)
        parts = [np.arange(len(y)), *(train for train, _ in inner_folds(y, subjects, self.folds))]
        choices = [
            self._choice(voter, X[rows], y[rows], subjects[rows]) for voter in self.voters for rows in parts
        ]
        self.votes_ = np.sum(choices, axis=0)
        ranked = np.lexsort([-explained_variance(X, y), -self.votes_])[: self.size]
        self.support_ = np.isin(np.arange(X.shape[1]), ranked) & (self.votes_ > 0)
        return self

    def _choice(self, voter: Any, X: np.ndarray, y: np.ndarray, subjects: np.ndarray) -> np.ndarray:
        voter = clone(voter)
        if voter.get_params().get("random_state", 0) is None:
            voter.set_params(random_state=self.random_state)
        return voter.fit(
            X, y, **({"groups": subjects} if has_fit_parameter(voter, "groups") else {})
        ).get_support()

    def _get_support_mask(self) -> np.ndarray:
        return self.support_
