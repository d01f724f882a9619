"""Training the frame classifier that tells whether a recording holds a heartbeat."""

from collections.abc import Iterator, Sequence

import numpy as np
import torch
from scipy.ndimage import binary_dilation, binary_erosion
from torch import nn

from chestlab.neural.bedside import DIASTOLE, SYSTOLE, Bedside
from chestlab.neural.crops import Crops, Example, Variation
from chestlab.neural.frame_network import FrameNetwork, fit_frames, labelled_cross_entropy
from chestlab.neural.frames import CYCLE, UNLABELLED, Weights, heart_mel
from chestlab.neural.no_heart import without_heart
from chestlab.neural.training import Batch, seeded

NO_HEART = len(CYCLE)  # the last output
SOME_STATE = NO_HEART + 1  # a target for hearts whose cycle is not marked
_SIMULATED = 800
_SHARES = (0.46, 0.12, 0.14, 0.28)  # of hearts, those with no beat left, other real sounds and simulated ones


def fit_heartbeat(
    hearts: Sequence[Example], others: Sequence[np.ndarray], *, epochs: int, seed: int
) -> Weights:
    """``others`` are the frames of real recordings without a heartbeat."""
    random = np.random.default_rng(seed)
    simulated = [heart_mel(without_heart(random)) for _ in range(min(_SIMULATED, 50 * epochs))]
    silenced = [_without_beats(heart, random) for heart in hearts if _between_beats(heart).sum() > 80]
    groups = [
        hearts,
        _no_hearts(silenced),
        _no_hearts([*others, *(_looped(frames, random) for frames in others)]),
        _no_hearts(simulated),
    ]
    examples = []
    for group, share in zip(groups, _SHARES, strict=True):
        total = sum(example.weight for example in group)
        examples += [example._replace(weight=share * example.weight / total) for example in group]
    variation = Variation(speed=(0.7, 1.3), pitch=(0.8, 1.3), contrast=(0.75, 1.3), colour=0.0, mask=0.1)
    crops = Crops(examples, variation, length=200, size=16, steps=100, seed=seed)
    with seeded(seed):
        network = FrameNetwork(bands=32, outputs=NO_HEART + 1, channels=32, dilations=(1, 2, 4, 8, 16, 32, 1))
        fit_frames(network, _loss, _Heard(crops), epochs=epochs, learning_rate=8e-3)
    return network.export()


class _Heard:
    """Crops through simulated devices, with loud murmurs in some, so that no murmur passes for noise."""

    def __init__(self, crops: Crops) -> None:
        self.crops, self.bedside = crops, Bedside(32, crops.random)

    def __len__(self) -> int:
        return len(self.crops)

    def __iter__(self) -> Iterator[Batch]:
        for frames, states, _ in self.crops:
            yield [torch.from_numpy(np.stack(list(map(self._heard, frames.numpy(), states.numpy())))), states]

    def _heard(self, frames: np.ndarray, states: np.ndarray) -> np.ndarray:
        for phase in (SYSTOLE, DIASTOLE):
            if self.crops.random.random() < 0.15 and self.bedside.can_hold_murmur(states, phase):
                frames = self.bedside.with_murmur(frames, states, phase, loudest=3.8)
        if self.crops.random.random() < 0.6:
            frames = self.bedside.through_device(frames)
        return frames - frames.mean(axis=0)


def _loss(network: nn.Module, batch: Batch) -> torch.Tensor:
    """Of a heart against none, and of the states where they are marked, which teaches it the rhythm."""
    logits, states = network(batch[0]), batch[1]
    either = torch.stack([logits[..., :NO_HEART].logsumexp(-1), logits[..., NO_HEART]], -1)
    no_heart = torch.where(states == UNLABELLED, UNLABELLED, states == NO_HEART)
    in_cycle = torch.where(states < NO_HEART, states, UNLABELLED)
    return labelled_cross_entropy(either, no_heart) + labelled_cross_entropy(logits[..., :NO_HEART], in_cycle)


def _no_hearts(recordings: Sequence[np.ndarray]) -> list[Example]:
    return [Example(frames, np.full(len(frames), NO_HEART)) for frames in recordings]


def _looped(frames: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """The loudest moment over and over: a rhythm alone is no heartbeat."""
    first = max(0, int(frames.mean(axis=1).argmax()) - int(random.integers(5, 15)))
    moment = frames[first : first + int(random.integers(30, 110))]
    return moment[np.arange(400) % len(moment)]


def _without_beats(heart: Example, random: np.random.Generator) -> np.ndarray:
    """The middles of its diastoles, and a few stray frames: a real stethoscope's noise, with no cycle."""
    quiet = _between_beats(heart)
    stray = binary_dilation(random.random(len(quiet)) < random.uniform(0, 0.015))
    return np.resize(heart.frames[quiet | stray], (300, heart.frames.shape[1]))


def _between_beats(heart: Example) -> np.ndarray:
    return binary_erosion(heart.states == DIASTOLE, iterations=2)
