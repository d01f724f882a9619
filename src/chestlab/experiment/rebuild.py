"""Trains the weights of cough_net or heart_net: ``python -m chestlab.experiment.rebuild NET``."""

import argparse
import sys
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import torch

from chestlab.audio import read_audio
from chestlab.datasets import Circor, CoughEvents, Dataset, Recording
from chestlab.errors import InputError, require_positive
from chestlab.neural.crops import Crops, Example, Variation
from chestlab.neural.ensemble import SHIPPED, Ensemble
from chestlab.neural.examples import cough_examples, heart_examples, noise_example
from chestlab.neural.frame_network import FrameNetwork, fit_frames, state_loss
from chestlab.neural.frames import Weights, cough_mel, heart_mel
from chestlab.neural.training import seeded
from chestlab.parallel import on_cores, run_parallel
from chestlab.screener.folds import subject_folds
from chestlab.segmenters.trained_on import Sound, write_sounds

_CROPS = {"size": 16, "steps": 100}
_NOISES, _NOISE_SHARE = 100, 0.03


def _cough_crops(recordings: Sequence[Recording], seed: int) -> Crops:
    examples: list[Example] = []
    for recording in recordings:
        examples += cough_examples(cough_mel(read_audio(recording.path)), recording.annotations or ())
    quiet = [example.frames for example in examples if not example.states.any()]
    return Crops(examples, Variation(narrow=0.15), length=200, seed=seed, backdrops=quiet, **_CROPS)


def _heart_crops(recordings: Sequence[Recording], seed: int) -> Crops:
    random, examples = np.random.default_rng(seed), []
    for recording in recordings:
        examples += heart_examples(heart_mel(read_audio(recording.path)), recording.annotations or (), random)
    weight = sum(example.weight for example in examples) * _NOISE_SHARE / _NOISES
    noises = [noise_example(random, weight) for _ in range(_NOISES)]
    # Adults' sounds are lower and longer than children's, hence ranges that lean one way.
    variation = Variation(
        speed=(0.78, 1.18),
        pitch=(0.85, 1.35),
        contrast=(0.75, 1.3),
        colour=0.0,
        backdrop=(-2.2, -0.1),
        narrow=0.2,
        mask=0.15,
        centre=True,
    )
    backdrops = [noise.frames for noise in noises]
    return Crops(examples + noises, variation, length=300, seed=seed, backdrops=backdrops, **_CROPS)


@dataclass(frozen=True, kw_only=True)
class Recipe:
    dataset: Dataset
    crops: Callable[[Sequence[Recording], int], Crops]
    network: dict[str, Any]
    folds: int
    epochs: int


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
    ),
    "heart_net": Recipe(
        dataset=Circor(),
        crops=_heart_crops,
        network={"outputs": 5, "stem": (16, 16), "channels": 48, "dilations": (1, 2, 4, 8, 16, 32, 64, 1)},
        folds=4,
        epochs=18,
    ),
}


def rebuild(net: str, *, dataset: Dataset | None = None, epochs: int | None = None) -> Ensemble:
    """Train one member for each fold of the subjects, on the other folds."""
    recipe = RECIPES[net]
    dataset, epochs = dataset or recipe.dataset, recipe.epochs if epochs is None else epochs
    require_positive("rebuild", epochs=epochs)
    recordings = [recording for recording in dataset.read().recordings if recording.annotations is not None]
    subjects = np.array([recording.subject for recording in recordings])
    if len(set(subjects)) < recipe.folds:
        raise InputError(
            f"{net} needs annotated recordings of {recipe.folds} subjects. Fetch {dataset.name}."
        )
    positive = np.array([recording.label == dataset.positive for recording in recordings], int)
    splits = subject_folds(positive, subjects, folds=recipe.folds, seed=0)
    jobs = [(seed, [recordings[row] for row in split.train]) for seed, split in enumerate(splits)]
    members = list(run_parallel(partial(_train_member, recipe, epochs), jobs, title="Training"))
    held_out = [[recordings[row].path.stem for row in split.test] for split in splits]
    origin = {"dataset": dataset.name, "subjects": len(set(subjects)), "epochs": epochs}
    return Ensemble(net, members, held_out, origin | {"torch": str(torch.__version__)})


def record_sounds(weights: Path, dataset: Dataset) -> None:
    """Write beside the weights what the recordings that they were trained on hold."""
    sounds = {}
    for recording in dataset.read().recordings:
        if recording.annotations is not None:
            audio = read_audio(recording.path)
            sounds[recording.path.stem] = Sound(audio.digest(), audio.duration)
    write_sounds(weights, sounds)


def _train_member(recipe: Recipe, epochs: int, job: tuple[int, list[Recording]]) -> Weights:
    seed, recordings = job
    torch.set_num_threads(1)  # so that the weights do not depend on the number of cores
    crops = recipe.crops(recordings, seed)
    with seeded(seed):
        network = FrameNetwork(bands=crops.examples[0].frames.shape[1], **recipe.network)
        fit_frames(network, state_loss, crops, epochs=epochs, learning_rate=6e-3)
    return network.export()


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m chestlab.experiment.rebuild", description=__doc__)
    parser.add_argument("net", choices=RECIPES)
    parser.add_argument("--out", type=Path, metavar="FILE", help="by default, the weights that ship")
    parser.add_argument("--epochs", type=int, metavar="N", help="of 100 batches each")
    parser.add_argument("--jobs", type=int, default=-1, metavar="N", help="processes; by default, every core")
    args = parser.parse_args(argv)
    target = args.out or SHIPPED / f"{args.net}.safetensors"
    try:
        with on_cores(args.jobs or -1):
            rebuild(args.net, epochs=args.epochs).save(target)
        record_sounds(target, RECIPES[args.net].dataset)
    except InputError as error:
        parser.error(str(error))
    print(f"Wrote {target}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
