from itertools import groupby, pairwise, product

import numpy as np
import pytest

from chestlab.dsp.durations import at_own_pace, best_cycle

PACE = {"spreads": (0.15, 0.1, 0.15, 0.2), "shortest": (2, 2, 2, 3)}


def total(path, scores, prior):
    runs = [(state, len(list(run))) for state, run in groupby(path)]
    if any(b != (a + 1) % 3 for (a, _), (b, _) in pairwise(runs)) or max(n for _, n in runs) > len(prior):
        return -np.inf
    ends = {0, len(runs) - 1}
    lasting = [prior[n - 1 :, k].max() if i in ends else prior[n - 1, k] for i, (k, n) in enumerate(runs)]
    return sum(lasting) + scores[range(len(path)), path].sum()


def beating(diastoles):
    return np.concatenate([np.repeat(range(4), [6, 10, 5, frames]) for frames in diastoles])


@pytest.mark.parametrize("seed", range(8))
def test_it_equals_trying_every_path(seed):
    random = np.random.default_rng(seed)
    scores, prior = random.normal(0, 2, (seed + 1, 3)), random.normal(0, 2, (4, 3))
    best = max(product(range(3), repeat=len(scores)), key=lambda path: total(list(path), scores, prior))
    assert best_cycle(scores, lambda frame: prior).tolist() == list(best)


def test_a_beat_that_noise_hid_is_put_back_in_step():
    path = beating([25] * 12)
    scores, first = 5 * np.eye(4)[path], path.copy()
    scores[5 * 46 : 6 * 46] = [0, 0, 0, 0.2]
    first[5 * 46 : 6 * 46] = 3
    assert (at_own_pace(scores, first, **PACE) == path).all()


def test_clear_sounds_are_followed_however_uneven():
    path = beating([*np.random.default_rng(0).integers(8, 70, 40), 180, *[9] * 40])
    assert (at_own_pace(3 * np.eye(4)[path], path, **PACE) == path).all()
