"""Expectation-maximisation of a `Chain` by hmmlearn, with priors that keep it from collapsing."""

from typing import Any

import numpy as np
from hmmlearn.base import BaseHMM, ConvergenceMonitor

from chestlab.models.mixture_chain import Chain, Frames, emissions, normalised

_LEAST_LOG_RATIO = -100.0  # of a state's density to the best one's, so that scaling cannot underflow


def baum_welch(
    guess: Chain, frames: Frames, *, iterations: int, tolerance: float, floor: np.ndarray, prior_frames: float
) -> Chain:
    """Improve ``guess`` until a round gains under ``tolerance`` of log-likelihood a frame.

    Each Gaussian also sees ``prior_frames`` frames like the data as a whole, and each allowed transition
    is counted that often, so a state that no sequence reaches stays defined. No variance falls under
    ``floor``.
    """
    trainer = _Trainer(guess, frames.table, floor, prior_frames)
    trainer.monitor_ = _Monitor(tolerance * len(frames.table), iterations, verbose=False)
    trainer.n_iter = iterations
    trainer.fit(np.arange(len(frames.table))[:, None], frames.lengths)
    return trainer.chain


class _Monitor(ConvergenceMonitor):
    def report(self, log_prob: float) -> None:
        """Without hmmlearn's warning of a fall: under a prior, the likelihood alone may fall a little."""
        self.history.append(log_prob)
        self.iter += 1


class _Trainer(BaseHMM):
    """Its observations are row numbers, so that densities and updates are computed for all rows at once."""

    implementation: str

    def __init__(self, chain: Chain, table: np.ndarray, floor: np.ndarray, prior_frames: float) -> None:
        super().__init__(len(chain.start), params="st", init_params="", implementation="scaling")
        self.table, self.floor, self.prior_frames = table, floor, prior_frames
        self.posteriors = np.empty((len(table), len(chain.start)))
        self._adopt(chain)

    def _adopt(self, chain: Chain) -> None:
        self.chain, self.startprob_, self.transmat_ = chain, chain.start, chain.transitions
        densities, self.shares = emissions(chain, self.table)
        self.peaks = densities.max(axis=0)
        self.likelihoods = np.exp(np.maximum(densities - self.peaks, _LEAST_LOG_RATIO)).T.copy()

    def _init(self, X: np.ndarray, lengths: Any = None) -> None:
        """The guess is already in place."""

    def _compute_likelihood(self, X: np.ndarray) -> np.ndarray:
        return self.likelihoods[X[0, 0] : X[-1, 0] + 1]

    def _do_estep(self, X: np.ndarray, lengths: np.ndarray) -> tuple[dict[str, Any], float]:
        try:
            with np.errstate(invalid="raise", over="raise"):
                stats, log_likelihood = super()._do_estep(X, lengths)
        except FloatingPointError:
            if self.implementation == "log":
                raise
            # Scaling overflows where a long stretch fits only a state that the chain has left, as silence at
            # both ends of a left-right chain does. Logarithms give the same result more slowly.
            self.implementation = "log"
            return self._do_estep(X, lengths)
        return stats, log_likelihood + self.peaks.sum()

    def _accumulate_sufficient_statistics(
        self, stats: dict[str, Any], X: np.ndarray, lattice: np.ndarray, posteriors: np.ndarray, *passes: Any
    ) -> None:
        super()._accumulate_sufficient_statistics(stats, X, lattice, posteriors, *passes)
        self.posteriors[X[0, 0] : X[-1, 0] + 1] = posteriors

    def _do_mstep(self, stats: dict[str, Any]) -> None:
        table, prior = self.table, self.prior_frames
        claims = self.shares * self.posteriors.T[:, None]
        counts = claims.sum(axis=2) + prior
        means, squares = (
            (claims @ x + prior * x.mean(axis=0)) / counts[..., None] for x in (table, table**2)
        )
        start = stats["start"] + prior * (self.startprob_ > 0)
        transitions = stats["trans"] + prior * (self.transmat_ > 0)
        start, transitions, weights = map(normalised, (start, transitions, counts))
        self._adopt(Chain(start, transitions, weights, means, np.maximum(squares - means**2, self.floor)))
