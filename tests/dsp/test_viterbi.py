from itertools import groupby, pairwise, product

import numpy as np
import pytest

from chestlab.dsp.viterbi import best_states

MOVES = {(0, 1): 0.0, (1, 2): -0.5, (2, 0): 0.3, (2, 1): -1.0}
SHORTEST = (1, 3, 2)


def total(path, scores):
    runs = [(state, len(list(run))) for state, run in groupby(path)]
    if any(length < SHORTEST[state] for state, length in runs[1:-1]):
        return -np.inf
    moves = sum(MOVES.get((a, b), -np.inf) for (a, _), (b, _) in pairwise(runs))
    return moves + scores[range(len(path)), path].sum()


@pytest.mark.parametrize("seed", range(8))
def test_it_equals_trying_every_path(seed):
    scores = np.random.default_rng(seed).normal(0, 2, (seed + 1, 3))
    best = max(product(range(3), repeat=len(scores)), key=lambda path: total(list(path), scores))
    assert best_states(scores, MOVES, shortest=SHORTEST).tolist() == list(best)
