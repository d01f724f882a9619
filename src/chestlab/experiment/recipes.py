"""What each version of cough_net and heart_net is trained on, and for how long."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from chestlab.audio import read_audio
from chestlab.datasets import Cinc2016, Circor, CoughEvents, Dataset, Recording, SimulatedCough
from chestlab.neural.adult_hearts import adult_examples
from chestlab.neural.crops import Crops, Example, Variation
from chestlab.neural.examples import cough_examples, heart_examples, noise_example
from chestlab.neural.frames import cough_mel, heart_mel
from chestlab.neural.household.scenes import household_examples

MakeCrops = Callable[[Sequence[Recording], int], Crops]

_CROPS = {"size": 16, "steps": 100}
_NOISES, _NOISE_SHARE = 100, 0.03
_HOUSEHOLD_SOUNDS = 1200
_SIMULATED_SUBJECTS = 10
# Adults' sounds are lower and longer than children's, hence ranges that lean one way.
_OF_CHILDREN = Variation(
    speed=(0.78, 1.18),
    pitch=(0.85, 1.35),
    contrast=(0.75, 1.3),
    colour=0.0,
    backdrop=(-2.2, -0.1),
    narrow=0.2,
    mask=0.15,
    centre=True,
)
_OF_ALL_AGES = replace(_OF_CHILDREN, speed=(0.82, 1.2), pitch=(0.75, 1.35))


def _cough_crops(recordings: Sequence[Recording], seed: int, *, household: bool = False) -> Crops:
    examples: list[Example] = []
    for recording in recordings:
        examples += cough_examples(cough_mel(read_audio(recording.path)), recording.annotations or ())
    quiet = [example.frames for example in examples if not example.states.any()]
    if household:
        examples += household_examples(examples, np.random.default_rng(seed), sounds=_HOUSEHOLD_SOUNDS)
    return Crops(examples, Variation(narrow=0.15), length=200, seed=seed, backdrops=quiet, **_CROPS)


def _simulated_cough_crops(recordings: Sequence[Recording], seed: int) -> Crops:
    """Household sounds alone teach that whatever is synthetic is no cough, even `simulated_cough`'s."""
    simulated = SimulatedCough(subjects=_SIMULATED_SUBJECTS, seed=1000 + seed).read().recordings
    return _cough_crops([*recordings, *simulated], seed + 1000, household=True)


def _heart_crops(recordings: Sequence[Recording], seed: int, *, variation: Variation = _OF_CHILDREN) -> Crops:
    random, examples = np.random.default_rng(seed), []
    for recording in recordings:
        copies = adult_examples if "set" in recording.metadata else heart_examples  # CinC's come in sets
        examples += copies(heart_mel(read_audio(recording.path)), recording.annotations or (), random)
    weight = sum(example.weight for example in examples) * _NOISE_SHARE / _NOISES
    noises = [noise_example(random, weight) for _ in range(_NOISES)]
    backdrops = [noise.frames for noise in noises]
    return Crops(examples + noises, variation, length=300, seed=seed, backdrops=backdrops, **_CROPS)


@dataclass(frozen=True, kw_only=True)
class Retraining:
    """How version 2 goes on from version 1. ``unseen_sets`` are left for a test at another hospital.

    ``last_crops`` are for two more epochs, at a low learning rate.
    """

    datasets: Sequence[Dataset]
    crops: MakeCrops
    epochs: int
    unseen_sets: Sequence[str] = ()
    last_crops: MakeCrops | None = None


@dataclass(frozen=True, kw_only=True)
class Recipe:
    dataset: Dataset
    crops: MakeCrops
    network: dict[str, Any]
    folds: int
    epochs: int
    retraining: Retraining


RECIPES = {
    "cough_net": Recipe(
        dataset=CoughEvents(),
        crops=_cough_crops,
        network={
            "outputs": 4,
            "stem": (16, 16),
            "channels": 48,
            "dilations": (1, 2, 4, 8, 16, 32, 1),
            "dropout": 0.1,
        },
        folds=5,
        epochs=16,
        retraining=Retraining(
            datasets=[CoughEvents()],
            crops=partial(_cough_crops, household=True),
            epochs=18,
            last_crops=_simulated_cough_crops,
        ),
    ),
    "heart_net": Recipe(
        dataset=Circor(),
        crops=_heart_crops,
        network={"outputs": 5, "stem": (16, 16), "channels": 48, "dilations": (1, 2, 4, 8, 16, 32, 64, 1)},
        folds=4,
        epochs=18,
        retraining=Retraining(
            datasets=[Circor(), Cinc2016()],
            crops=partial(_heart_crops, variation=_OF_ALL_AGES),
            epochs=20,
            unseen_sets=["d"],
        ),
    ),
}
