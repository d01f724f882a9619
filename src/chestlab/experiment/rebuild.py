"""Trains the weights of cough_net or heart_net: ``python -m chestlab.experiment.rebuild NET``."""

import argparse
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import torch

from chestlab.audio import read_audio
from chestlab.datasets import Dataset, Recording
from chestlab.errors import InputError, require_positive
from chestlab.experiment.recipes import RECIPES, MakeCrops
from chestlab.neural.ensemble import WEIGHTS_VERSIONS, Ensemble, load_ensemble, shipped_weights
from chestlab.neural.frame_network import FrameNetwork, fit_frames, state_loss
from chestlab.neural.frames import Weights
from chestlab.neural.training import seeded
from chestlab.parallel import on_cores, run_parallel
from chestlab.screener.folds import subject_folds
from chestlab.segmenters.trained_on import Sound, read_sounds, write_sounds

Folds = list[tuple[Recording, int]]
"""Recordings, each with the number of the member that is not trained on it."""


def rebuild(net: str, *, dataset: Dataset | None = None, epochs: int | None = None) -> Ensemble:
    """Version 1: a member for each fold of the subjects, trained from random weights on the others."""
    recipe = RECIPES[net]
    dataset, epochs = dataset or recipe.dataset, recipe.epochs if epochs is None else epochs
    folds = _folds(net, dataset)
    members = _train(net, recipe.crops, folds, epochs, 6e-3, [None] * recipe.folds)
    held_out = [_stems(folds, member) for member in range(recipe.folds)]
    subjects = {recording.subject for recording, _ in folds}
    origin = {"dataset": dataset.name, "subjects": len(subjects), "epochs": epochs}
    return Ensemble(net, members, held_out, origin | {"torch": str(torch.__version__)})


def retrain(net: str, target: Path, *, datasets: Sequence[Dataset] = (), epochs: int | None = None) -> None:
    """Version 2: train the members of version 1 further, and write them and their sounds to ``target``.

    Each member still holds out the subjects that it did, and now its share of the new ones too.
    """
    recipe, start = RECIPES[net].retraining, load_ensemble(shipped_weights(net, 1), net)
    datasets, epochs = datasets or recipe.datasets, recipe.epochs if epochs is None else epochs
    folds = [
        pair for dataset in datasets for pair in _folds(net, dataset, start.held_out, recipe.unseen_sets)
    ]
    members = _train(net, recipe.crops, folds, epochs, 3e-3, start.members)
    if recipe.last_crops:
        members = _train(net, recipe.last_crops, folds, 2, 7e-4, members)
    held_out = [sorted({*stems, *_stems(folds, member)}) for member, stems in enumerate(start.held_out)]
    origin = {"dataset": [dataset.name for dataset in datasets], "epochs": epochs, "start": start.origin}
    Ensemble(net, members, held_out, origin | {"torch": str(torch.__version__)}).save(target)
    write_sounds(target, read_sounds(shipped_weights(net, 1)) | _sounds([pair[0] for pair in folds]))


def record_sounds(weights: Path, dataset: Dataset) -> None:
    """Write beside the weights what the recordings that they were trained on hold."""
    write_sounds(weights, _sounds(_annotated(dataset)))


def _annotated(dataset: Dataset) -> list[Recording]:
    return [recording for recording in dataset.read().recordings if recording.annotations is not None]


def _sounds(recordings: Sequence[Recording]) -> dict[str, Sound]:
    heard = ((recording.path.stem, read_audio(recording.path)) for recording in recordings)
    return {stem: Sound(audio.digest(), audio.duration) for stem, audio in heard}


def _stems(folds: Folds, member: int) -> list[str]:
    return [recording.path.stem for recording, fold in folds if fold == member]


def _folds(
    net: str, dataset: Dataset, held_out: Sequence[Sequence[str]] = (), unseen_sets: Sequence[str] = ()
) -> Folds:
    """By subject. One with a recording that is ``held_out`` already stays with that member."""
    recordings = [found for found in _annotated(dataset) if found.metadata.get("set") not in unseen_sets]
    subjects, count = np.array([recording.subject for recording in recordings]), RECIPES[net].folds
    if len(set(subjects)) < count:
        raise InputError(f"{net} needs annotated recordings of {count} subjects. Fetch {dataset.name}.")
    positive = np.array([recording.label == dataset.positive for recording in recordings], int)
    splits = subject_folds(positive, subjects, folds=count, seed=0)
    fold_of = {subject: fold for fold, split in enumerate(splits) for subject in subjects[split.test]}
    kept = {stem: fold for fold, stems in enumerate(held_out) for stem in stems}
    fold_of |= {known.subject: kept[known.path.stem] for known in recordings if known.path.stem in kept}
    return [(recording, fold_of[recording.subject]) for recording in recordings]


def _train(
    net: str,
    crops: MakeCrops,
    folds: Folds,
    epochs: int,
    learning_rate: float,
    starts: Sequence[Weights | None],
) -> list[Weights]:
    require_positive("rebuild", epochs=epochs)
    jobs = [
        (member, start, [recording for recording, fold in folds if fold != member])
        for member, start in enumerate(starts)
    ]
    return list(
        run_parallel(
            partial(_train_member, RECIPES[net].network, crops, epochs, learning_rate), jobs, title="Training"
        )
    )


def _train_member(
    design: dict[str, Any],
    make_crops: MakeCrops,
    epochs: int,
    learning_rate: float,
    job: tuple[int, Weights | None, list[Recording]],
) -> Weights:
    seed, start, recordings = job
    torch.set_num_threads(1)  # so that the weights do not depend on the number of cores
    crops = make_crops(recordings, seed)
    with seeded(seed):
        network = FrameNetwork(bands=crops.examples[0].frames.shape[1], **design)
        if start:
            network.resume(start, next(iter(crops))[0])
        fit_frames(network, state_loss, crops, epochs=epochs, learning_rate=learning_rate)
    return network.export()


def main(argv: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(prog="python -m chestlab.experiment.rebuild", description=__doc__)
    parser.add_argument("net", choices=RECIPES)
    parser.add_argument(
        "--weights-version",
        type=int,
        choices=WEIGHTS_VERSIONS,
        default=2,
        help="1 starts from random weights; 2, the default, goes on from the version 1 that ships",
    )
    parser.add_argument("--out", type=Path, metavar="FILE", help="by default, the weights that ship")
    parser.add_argument("--epochs", type=int, metavar="N", help="of 100 batches each")
    parser.add_argument("--jobs", type=int, default=-1, metavar="N", help="processes; by default, every core")
    args = parser.parse_args(argv)
    target = args.out or shipped_weights(args.net, args.weights_version)
    try:
        with on_cores(args.jobs or -1):
            if args.weights_version == 1:
                rebuild(args.net, epochs=args.epochs).save(target)
                record_sounds(target, RECIPES[args.net].dataset)
            else:
                retrain(args.net, target, epochs=args.epochs)
    except InputError as error:
        parser.error(str(error))
    print(f"Wrote {target}.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
