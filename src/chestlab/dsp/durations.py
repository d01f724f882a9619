"""The likeliest run of states that go round in a ring, with a prior on how long each lasts."""

from collections.abc import Callable, Sequence

import numpy as np

_FEWEST_RUNS = 10
_FRAMES_A_PRIOR = 500
_NEARBY_CYCLES = 20
_LONGEST_FRAMES = (75, 250)
_STRENGTH = 6.0
_NEVER = -1e9


def at_own_pace(
    scores: np.ndarray, path: np.ndarray, *, spreads: Sequence[float], shortest: Sequence[int]
) -> np.ndarray:
    """Decode again, with each state expected to last as long as it mostly does nearby in a first ``path``.

    The prior has the heavy tails of Student's t, so a clear sound out of step is still followed.

    Parameters
    ----------
    spreads
        How much each state's length varies, as a share of its median.
    shortest
        The fewest frames that each state lasts.
    """
    edges = np.flatnonzero(np.diff(path)) + 1
    starts, lengths = edges[:-1], np.diff(edges)
    if len(starts) < _FEWEST_RUNS:
        return path
    frames = np.arange(1, np.clip(lengths.max(), *_LONGEST_FRAMES) + 1)[:, None]
    priors, reach = [], _NEARBY_CYCLES * len(spreads)
    for middle in np.searchsorted(starts, np.arange(0, len(path), _FRAMES_A_PRIOR) + _FRAMES_A_PRIOR // 2):
        near = slice(max(0, middle - reach), middle + reach)
        usual = np.array([np.median(lengths[near][path[starts[near]] == k]) for k in range(len(spreads))])
        deviations = (frames - usual) / (spreads * usual + 1)
        priors.append(np.where(frames >= shortest, -_STRENGTH * np.log1p(deviations**2 / 4), _NEVER))
    return best_cycle(scores, lambda frame: priors[frame // _FRAMES_A_PRIOR])


def best_cycle(scores: np.ndarray, lasting: Callable[[int], np.ndarray]) -> np.ndarray:
    """The path through ``(frames, states)`` of log scores with the highest total, in a semi-Markov model.

    Parameters
    ----------
    lasting
        For a frame, ``(longest, states)``: the score that a state adds if it ends there after 1, 2, ...
        frames. A state that an end of the recording cuts short scores as the best of the longer ones.
    """
    count, states = scores.shape
    longest, every, before = len(lasting(0)), np.arange(states), np.arange(states) - 1
    totals = np.cumsum(scores, axis=0, dtype=float)
    # Row f is the best score with which a state can begin at frame f, less its total up to there.
    begun = np.zeros((count + 1, states))
    lengths = np.zeros((count, states), np.min_scalar_type(longest))
    for frame in range(count):
        prior, reach = lasting(frame), min(frame + 1, longest)
        if frame < longest or frame == count - 1:
            cut_short = np.maximum.accumulate(prior[::-1])[::-1]
            whole = (np.arange(longest) < frame) & (frame < count - 1)
            prior = np.where(whole[:, None], prior, cut_short)
        options = begun[frame + 1 - reach : frame + 1][::-1] + prior[:reach]
        best = options.argmax(axis=0)
        ended = options[best, every] + totals[frame]
        lengths[frame], begun[frame + 1] = best + 1, ended[before] - totals[frame]
    path, stop, state = np.empty(count, int), count, int(ended.argmax())
    while stop:
        first = stop - int(lengths[stop - 1, state])
        path[first:stop], stop, state = state, first, (state - 1) % states
    return path
