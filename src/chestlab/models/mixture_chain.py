"""A hidden Markov chain whose states emit mixtures of diagonal Gaussians, over many sequences at once.

hmmlearn's GMMHMM computes densities state by state and sequence by sequence, which on thousands of
heart sounds of six frames each is nearly all overhead.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from sklearn.cluster import kmeans_plusplus


class Chain(NamedTuple):
    start: np.ndarray  # (states,)
    transitions: np.ndarray  # (states, states)
    weights: np.ndarray  # (states, gaussians)
    means: np.ndarray  # (states, gaussians, values)
    variances: np.ndarray  # (states, gaussians, values)


class Frames(NamedTuple):
    """Sequences end to end."""

    table: np.ndarray  # (frames, values)
    lengths: np.ndarray

    @classmethod
    def of(cls, sequences: Sequence[np.ndarray]) -> "Frames":
        lengths = np.array([sequence.shape[1] for sequence in sequences])
        return cls(np.concatenate([sequence.T for sequence in sequences], dtype=np.float64), lengths)

    @property
    def starts(self) -> np.ndarray:
        return np.cumsum(self.lengths) - self.lengths


def emissions(chain: Chain, table: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each state's log density, ``(states, frames)``, and each Gaussian's share of it."""
    precisions = 1 / chain.variances
    constants = (np.log(2 * np.pi * chain.variances) + chain.means**2 * precisions).sum(axis=2)
    slopes = np.concatenate([chain.means * precisions, -precisions / 2], axis=2)
    logs = (slopes.reshape(chain.weights.size, -1) @ np.vstack([table.T, table.T**2])).reshape(
        *chain.weights.shape, -1
    )
    logs += (np.log(chain.weights) - constants / 2)[..., None]
    peaks = logs.max(axis=1)
    logs -= peaks[:, None]
    shares = np.exp(np.maximum(logs, -100, out=logs), out=logs)  # smaller numbers are only slow
    totals = shares.sum(axis=1)
    shares /= totals[:, None]
    return peaks + np.log(totals), shares


def log_likelihoods(chain: Chain, frames: Frames) -> np.ndarray:
    """The forward algorithm, stepping all the sequences together."""
    densities, starts = emissions(chain, frames.table)[0], frames.starts
    totals, going = np.zeros(len(starts)), np.arange(len(starts))
    expected = np.repeat(chain.start[:, None], len(starts), axis=1)
    for step in range(frames.lengths.max()):
        still = frames.lengths[going] > step
        going = going[still]
        with np.errstate(divide="ignore"):  # a state that cannot be reached yet
            joint = np.log(expected[:, still]) + densities[:, starts[going] + step]
        peaks = joint.max(axis=0)
        beliefs = np.exp(joint - peaks)
        sums = beliefs.sum(axis=0)
        totals[going] += peaks + np.log(sums)
        expected = chain.transitions.T @ (beliefs / sums)
    return totals


def first_guess(
    frames: Frames,
    states: int,
    gaussians: int,
    *,
    left_right: bool,
    floor: np.ndarray,
    rng: np.random.Generator,
) -> Chain:
    """A left-right chain's states share out the time, and an ergodic one's the space, by k-means."""
    table, lengths = frames
    if left_right:
        state_of = (np.arange(len(table)) - frames.starts.repeat(lengths)) * states // lengths.repeat(lengths)
    else:
        state_of = _clusters(table, states, rng)
    means = np.empty((states, gaussians, table.shape[1]))
    variances, counts = np.empty_like(means), np.empty((states, gaussians))
    for state in range(states):
        pool = table[state_of == state] if (state_of == state).any() else table
        members = _clusters(pool, gaussians, rng) == np.arange(gaussians)[:, None]
        # One typical frame more in each cluster keeps an empty one defined and a small one broad.
        counts[state] = members.sum(axis=1) + 1
        means[state], squares = (
            (members @ x + x.mean(axis=0)) / counts[state, :, None] for x in (pool, pool**2)
        )
        variances[state] = np.maximum(squares - means[state] ** 2, floor)
    allowed = np.eye(states) + (np.eye(states, k=1) if left_right else 1)
    start = np.eye(states)[0] if left_right else np.bincount(state_of, minlength=states) + 1
    start, transitions, weights = map(normalised, (start, allowed, counts))
    return Chain(start, transitions, weights, means, variances)


def normalised(counts: np.ndarray) -> np.ndarray:
    """Rows of probabilities."""
    return counts / counts.sum(axis=-1, keepdims=True)


def _clusters(table: np.ndarray, count: int, rng: np.random.Generator) -> np.ndarray:
    """Each row's nearest k-means++ seed. Unlike full k-means, it takes rows that are few or all alike."""
    seeds, _ = kmeans_plusplus(table, min(count, len(table)), random_state=int(rng.integers(2**31)))
    return ((seeds**2).sum(axis=1) / 2 - table @ seeds.T).argmin(axis=1)
