import numpy as np
import pytest

from chestlab.audio import Audio
from chestlab.neural.adult_hearts import with_murmur
from chestlab.neural.crops import Example
from chestlab.neural.household.acoustics import RATE, in_room
from chestlab.neural.household.scenes import SOUNDS, household_examples
from chestlab.segmenters import CoughNet


def test_version_2_passes_over_simulated_sounds_that_fool_version_1():
    random = np.random.default_rng(99)  # the members were trained with seeds 0 to 4
    clips = [Audio(in_room(make(random), random).astype("f4"), RATE) for make in [*SOUNDS] * 3]
    old, new = (sum(bool(CoughNet(weights_version=k).find(clip)) for clip in clips) for k in (1, 2))
    assert old >= 8
    assert new <= 1


def test_in_a_scene_only_the_coughs_are_labelled_and_they_stay_in_place():
    frames, states = np.full((100, 48), -3, "f4"), np.zeros(100, int)
    frames[40:60, 7], states[40:60] = 5, 2
    examples = household_examples([Example(frames, states)], np.random.default_rng(0), sounds=6)
    assert {example.states.any() for example in examples} == {True, False}
    for example in examples:
        assert example.frames.shape == (len(example.states), 48)
        assert (example.frames[example.states > 0].argmax(axis=1) == 7).all()


@pytest.mark.parametrize("seed", range(4))
def test_a_simulated_murmur_fills_systole_and_spares_late_diastole(seed):
    states = np.tile(np.repeat(range(4), [6, 12, 5, 27]), 8)
    beats = with_murmur(np.zeros((400, 32), "f4"), states, np.random.default_rng(seed)).reshape(8, 50, 32)
    assert beats[:, 9:15].mean() > 10 * beats[:, 44:48].mean() >= 0
