"""What the HMM classifiers share: one chain a class, and the ratio of their likelihoods."""

from abc import abstractmethod
from collections.abc import Callable
from functools import partial
from typing import Self

import numpy as np
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils.validation import check_is_fitted

from chestlab.errors import InputError, require_choice, require_positive, require_whole
from chestlab.kinds import Features
from chestlab.models.margins import MarginClassifier
from chestlab.models.mixture_chain import Chain, Frames, first_guess, log_likelihoods

_SEQUENCES_AT_ONCE = 512

Guess = Callable[[int, int], Chain]
"""A first chain with so many states and Gaussians."""


class ClassChains(ClassifierMixin, BaseEstimator, MarginClassifier):
    """A subclass has the settings below, which `Hmm` describes, and says how a chain is fitted."""

    takes = ("sequence", "vector")

    topology: str
    states: int
    gaussians: int
    vector_as: str
    min_variance: float
    iterations: int
    random_state: int | None

    @abstractmethod
    def _fit_chain(self, frames: Frames, guess: Guess, floor: np.ndarray, rng: np.random.Generator) -> Chain:
        """One class's chain, with no variance under ``floor``."""

    def fit(self, X: Features, y: np.ndarray) -> Self:
        require_choice("model.topology", self.topology, ("left_right", "ergodic"))
        require_choice("model.vector_as", self.vector_as, ("frame", "values"))
        require_whole("model", 1, states=self.states, gaussians=self.gaussians, iterations=self.iterations)
        require_positive("model", min_variance=self.min_variance)
        labels = self._learn_classes(y)
        spread = self._frames(X).table.var(axis=0)
        floor = self.min_variance * np.where(spread > 1e-12, spread, 1.0)
        rng, left_right = np.random.default_rng(self.random_state), self.topology == "left_right"
        self.chains_ = []
        for label in range(len(self.classes_)):
            frames = self._frames([X[row] for row in np.flatnonzero(labels == label)])
            guess = partial(first_guess, frames, left_right=left_right, floor=floor, rng=rng)
            self.chains_.append(self._fit_chain(frames, guess, floor, rng)._asdict())
        return self

    def decision_function(self, X: Features) -> np.ndarray:
        """Log-likelihood ratios a frame, so that a long sequence does not outweigh a short one."""
        check_is_fitted(self)
        starts = range(0, len(X), _SEQUENCES_AT_ONCE)
        blocks = [self._margins(self._frames(X[start : start + _SEQUENCES_AT_ONCE])) for start in starts]
        return np.concatenate(blocks) if blocks else np.empty(0)

    def _margins(self, frames: Frames) -> np.ndarray:
        totals = np.array([log_likelihoods(Chain(**chain), frames) for chain in self.chains_])
        # How usual a sequence is under every chain says nothing of its class.
        ratios = totals[1] - totals[0] if self._margin_count == 1 else totals - totals.mean(axis=0)
        return (ratios / frames.lengths).T

    def _frames(self, X: Features) -> Frames:
        vector_shape = (-1, 1) if self.vector_as == "frame" else (1, -1)
        frames = Frames.of([np.reshape(row, vector_shape) if np.ndim(row) == 1 else row for row in X])
        if not (frames.lengths.all() and np.isfinite(frames.table).all()):
            raise InputError("An HMM needs at least one frame in each sequence, and finite values.")
        return frames
