"""A Gaussian-mixture hidden Markov model for each class, fitted by Baum-Welch."""

import numpy as np

from chestlab.errors import require_between, require_positive
from chestlab.models.class_chains import ClassChains, Guess
from chestlab.models.mixture_chain import Chain, Frames


class Hmm(ClassChains):
    """Classifies sequences, or vectors, by the class whose model makes them likelier.

    Parameters
    ----------
    topology
        ``left_right`` starts in the first state and stays or steps to the next; ``ergodic`` allows any move.
    states, gaussians
        Of each class's model; every state has ``gaussians`` with diagonal covariance.
    vector_as
        How a vector becomes a sequence: one ``frame``, which makes the model a mixture of Gaussians,
        or a step for each of its ``values``.
    min_variance
        The floor of every variance, in every round, as a share of that value's variance in the data.
    prior_frames
        How many typical frames each Gaussian is credited with, so that a rare one stays broad.
    iterations, tolerance
        Stop after so many rounds, or when one gains less log-likelihood a frame.

    References
    ----------
    Rabiner (1989), Proceedings of the IEEE 77, 257-286.
    """

    def __init__(
        self,
        topology: str = "left_right",
        states: int = 3,
        gaussians: int = 3,
        vector_as: str = "frame",
        min_variance: float = 0.01,
        prior_frames: float = 1.0,
        iterations: int = 20,
        tolerance: float = 0.01,
        random_state: int | None = None,
    ) -> None:
        self.topology = topology
        self.states = states
        self.gaussians = gaussians
        self.vector_as = vector_as
        self.min_variance = min_variance
        self.prior_frames = prior_frames
        self.iterations = iterations
        self.tolerance = tolerance
        self.random_state = random_state

    def _fit_chain(self, frames: Frames, guess: Guess, floor: np.ndarray, rng: np.random.Generator) -> Chain:
        from chestlab.models.baum_welch import baum_welch

        require_positive("model", prior_frames=self.prior_frames)
        require_between("model", 0, tolerance=self.tolerance)
        return baum_welch(
            guess(self.states, self.gaussians),
            frames,
            iterations=self.iterations,
            tolerance=self.tolerance,
            floor=floor,
            prior_frames=self.prior_frames,
        )
