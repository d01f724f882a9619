"""The likeliest sequence of states, given a score for each state at each frame."""

from collections.abc import Mapping, Sequence

import numpy as np


def best_states(
    scores: np.ndarray, moves: Mapping[tuple[int, int], float], *, shortest: Sequence[int]
) -> np.ndarray:
    """The path through ``(frames, states)`` of log scores with the highest total, by Viterbi's algorithm.

    Parameters
    ----------
    moves
        The changes of state that are allowed, each with the score that it adds. Staying adds nothing.
    shortest
        The fewest frames that each state lasts, except where an end of the recording cuts it short.
    """
    # Each state becomes a chain of steps, of which only the last can repeat or leave.
    state_of = np.repeat(np.arange(len(shortest)), shortest)
    lasts = np.cumsum(shortest) - 1
    firsts = lasts - np.array(shortest) + 1
    into = np.full((len(state_of), len(state_of)), -np.inf)
    inner = np.setdiff1d(np.arange(len(state_of)), lasts)
    into[inner + 1, inner] = into[lasts, lasts] = 0
    for (before, after), score in moves.items():
        into[firsts[after], lasts[before]] = score

    steps = np.arange(len(state_of))
    came_from = np.zeros((len(scores), len(steps)), np.min_scalar_type(len(steps)))
    totals = scores[0, state_of].astype(float)
    for frame, row in enumerate(scores[1:, state_of], 1):
        options = into + totals
        came_from[frame] = best = options.argmax(axis=1)
        totals = options[steps, best] + row
    path, step = np.empty(len(scores), int), totals.argmax()
    for frame in reversed(range(len(scores))):
        path[frame], step = step, came_from[frame, step]
    return state_of[path]
