"""Trains the weights of segmenter=heartbeat."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np
import torch

from chestlab.audio import read_audio
from chestlab.datasets import Recording
from chestlab.neural.crops import Example
from chestlab.neural.ensemble import Ensemble
from chestlab.neural.frames import CYCLE, Weights, frame_states, heart_mel
from chestlab.neural.heartbeat_training import SOME_STATE, fit_heartbeat
from chestlab.parallel import run_parallel
from chestlab.screener.folds import subject_folds
from chestlab.segmenters.trained_on import Sound, write_sounds

_MEMBERS = 2


def rebuild_heartbeat(
    hearts: Sequence[Recording], others: Sequence[Recording], target: Path, *, epochs: int
) -> None:
    """Train one member on each half of the subjects. ``others`` hold no heartbeat."""
    recordings, sounds, examples = [*hearts, *others], {}, []
    for recording in recordings:
        audio = read_audio(recording.path)
        sounds[recording.path.stem], frames = Sound(audio.digest(), audio.duration), heart_mel(audio)
        marks = recording.annotations
        states = frame_states(marks, CYCLE, len(frames)) if marks else np.full(len(frames), SOME_STATE)
        examples.append(Example(frames, states))
    is_heart = np.arange(len(recordings)) < len(hearts)
    subjects = np.array([recording.subject for recording in recordings])
    splits = subject_folds(is_heart.astype(int), subjects, folds=_MEMBERS, seed=0)
    jobs = [
        (
            seed,
            [examples[row] for row in train if is_heart[row]],
            [examples[row].frames for row in train if not is_heart[row]],
        )
        for seed, (train, _) in enumerate(splits)
    ]
    members = list(run_parallel(partial(_train_member, epochs), jobs, title="Training the gate"))
    held_out = [[recordings[row].path.stem for row in test] for _, test in splits]
    origin = {"hearts": len(hearts), "others": len(others), "epochs": epochs, "torch": str(torch.__version__)}
    Ensemble("heartbeat", members, held_out, origin).save(target)
    write_sounds(target, sounds)


def _train_member(epochs: int, job: tuple[int, list[Example], list[np.ndarray]]) -> Weights:
    seed, hearts, others = job
    torch.set_num_threads(1)  # so that the weights do not depend on the number of cores
    return fit_heartbeat(hearts, others, epochs=epochs, seed=seed)
