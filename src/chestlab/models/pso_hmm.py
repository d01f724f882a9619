"""The same hidden Markov models, fitted by a particle swarm."""

from functools import cache

import numpy as np

from chestlab.errors import InputError, require_between, require_whole
from chestlab.models.class_chains import ClassChains, Guess
from chestlab.models.mixture_chain import Chain, Frames, log_likelihoods, normalised
from chestlab.models.swarm import swarm_maximum

_REACH = 0.2  # the longest step: in deviations for a mean, and in logs for the rest
_SIZE_REACH = 0.5
_LOG_BOUND = 20.0


class PsoHmm(ClassChains):
    """Each particle is a whole model of one class, and its fitness is the log-likelihood.

    Parameters
    ----------
    topology, states, gaussians, vector_as, min_variance
        As in `Hmm`.
    choose_size
        Let the swarm also choose the numbers of states and Gaussians, up to those given. The fitness
        is then the Bayesian information criterion, which charges for each parameter.
    particles, iterations
        The size of the swarm, and how often it moves.
    inertia, cognitive, social
        The weights of a particle's velocity, of its own best place and of the swarm's.
    max_frames
        Fitness is measured on a sample of the sequences that holds about this many frames.

    References
    ----------
    Jiménez Herrera (2016), thesis, algorithm 2-6.
    """

    def __init__(
        self,
        topology: str = "ergodic",
        states: int = 5,
        gaussians: int = 16,
        vector_as: str = "frame",
        min_variance: float = 0.01,
        choose_size: bool = False,
        particles: int = 20,
        iterations: int = 30,
        inertia: float = 0.2,
        cognitive: float = 2.0,
        social: float = 2.0,
        max_frames: int = 1000,
        random_state: int | None = None,
    ) -> None:
        self.topology = topology
        self.states = states
        self.gaussians = gaussians
        self.vector_as = vector_as
        self.min_variance = min_variance
        self.choose_size = choose_size
        self.particles = particles
        self.iterations = iterations
        self.inertia = inertia
        self.cognitive = cognitive
        self.social = social
        self.max_frames = max_frames
        self.random_state = random_state

    def _fit_chain(self, frames: Frames, guess: Guess, floor: np.ndarray, rng: np.random.Generator) -> Chain:
        require_whole("model", 1, particles=self.particles, max_frames=self.max_frames)
        require_between("model", 0, 10, inertia=self.inertia, cognitive=self.cognitive, social=self.social)
        if not isinstance(self.choose_size, bool):
            raise InputError(f"model.choose_size is {self.choose_size!r}; set it to true or false.")
        frames, guess = _sample(frames, self.max_frames, rng), cache(guess)

        def fitness(position: np.ndarray) -> float:
            chain = self._chain_at(position, guess, floor)
            charge = _free_parameters(chain) * np.log(len(frames.table)) / 2 if self.choose_size else 0.0
            return float(log_likelihoods(chain, frames).sum() - charge)

        offsets = sum(part.size for part in guess(self.states, self.gaussians))
        reach = np.array([_SIZE_REACH] * 2 + [_REACH] * offsets)
        # Particles begin at every distance from the first guess, since the best step depends on the data.
        positions = np.linspace(0, _REACH, self.particles)[:, None] * rng.normal(
            size=(self.particles, len(reach))
        )
        positions[:, :2] = rng.random((self.particles, 2))
        best = swarm_maximum(
            fitness,
            positions,
            reach=reach,
            iterations=self.iterations,
            inertia=self.inertia,
            cognitive=self.cognitive,
            social=self.social,
            rng=rng,
        )
        return self._chain_at(best, guess, floor)

    def _chain_at(self, position: np.ndarray, guess: Guess, floor: np.ndarray) -> Chain:
        """A position is the two sizes, from 0 to 1, and then every parameter's offset from the guess.

        Probabilities and variances move by factors, so any position is a valid model of the same topology.
        """
        largest = guess(self.states, self.gaussians)
        ends = np.cumsum([2, *(part.size for part in largest)])
        sizes, *flat = np.split(position.clip(-_LOG_BOUND, _LOG_BOUND), ends[:-1])
        powers = sizes.clip(0, 1) if self.choose_size else 1
        base = guess(*np.rint(np.power(largest.weights.shape, powers)).astype(int).tolist())
        offset = Chain(
            *(
                values.reshape(whole.shape)[tuple(map(slice, part.shape))]
                for values, whole, part in zip(flat, largest, base, strict=True)
            )
        )
        return Chain(
            start=normalised(base.start * np.exp(offset.start)),
            transitions=normalised(base.transitions * np.exp(offset.transitions)),
            weights=normalised(base.weights * np.exp(offset.weights)),
            means=base.means + np.sqrt(base.variances) * offset.means,
            variances=np.maximum(base.variances * np.exp(offset.variances), floor),
        )


def _free_parameters(chain: Chain) -> int:
    """Each row of probabilities sums to 1, which fixes one of them."""
    return sum(map(np.count_nonzero, chain[:3])) - 1 - 2 * len(chain.start) + 2 * chain.means.size


def _sample(frames: Frames, most: int, rng: np.random.Generator) -> Frames:
    order = rng.permutation(len(frames.lengths))
    kept = np.isin(np.arange(len(order)), order[: np.searchsorted(frames.lengths[order].cumsum(), most) + 1])
    return Frames(frames.table[kept.repeat(frames.lengths)], frames.lengths[kept])
