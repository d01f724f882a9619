"""Training the frame classifier to hear murmurs in either phase of the heart's cycle."""

from collections.abc import Iterator, Sequence

import numpy as np
import torch
from torch import nn

from chestlab.neural.bedside import DIASTOLE, SYSTOLE, Bedside
from chestlab.neural.crops import Crops, Example, Variation
from chestlab.neural.frame_network import FrameNetwork, fit_frames, labelled_cross_entropy
from chestlab.neural.frames import CYCLE, UNLABELLED, Weights, stem_layers
from chestlab.neural.losses import class_loss
from chestlab.neural.training import Batch, seeded

_TRUST = len(CYCLE)
_STEM = (8, 16)
_DILATIONS = (1, 2, 4, 8, 16, 1)
_DIASTOLIC_SHARE = 0.6  # real systolic murmurs are plentiful, and diastolic ones rare

# A faint murmur is a few decibels in a few bands, which a mask or a change of contrast would wipe out.
# Children's murmurs are slowed as far as an adult's pulse.
_VARIATION = Variation(speed=(0.7, 1.18), pitch=(0.9, 1.1), contrast=(1.0, 1.0), colour=0.0, mask=0.0)


def cycle_crops(examples: Sequence[Example], *, size: int, steps: int, seed: int) -> Crops:
    """Of four seconds. Some lie in unannotated time, which is often noise that it must learn to pass over."""
    return Crops(examples, _VARIATION, length=200, size=size, steps=steps, seed=seed, anywhere=0.3)


class Lessons:
    """Batches of ``(frames, states, each crop's class, each frame's class)``, from uncentred `Crops`."""

    def __init__(self, crops: Crops, labels: np.ndarray, *, devices: float, simulated_murmurs: float) -> None:
        self.crops, self.labels, self.random = crops, labels, crops.random
        self.devices, self.simulated_murmurs = devices, simulated_murmurs
        self.bedside = Bedside(crops.examples[0].frames.shape[1], self.random)

    def __len__(self) -> int:
        return len(self.crops)

    def __iter__(self) -> Iterator[Batch]:
        for frames, states, examples in self.crops:
            lessons = map(self._lesson, frames.numpy(), states.numpy(), self.labels[examples.numpy()])
            yield [torch.from_numpy(np.stack(part)) for part in zip(*lessons, strict=True)]

    def _lesson(self, frames: np.ndarray, states: np.ndarray, label: int) -> tuple[np.ndarray, ...]:
        # A real murmur is taken to fill systole, and nothing is assumed of its diastole.
        phases = [SYSTOLE] if label else [SYSTOLE, DIASTOLE]
        by_frame = np.where(np.isin(states, phases), label, UNLABELLED)
        if not label and self.random.random() < self.simulated_murmurs:
            phase = DIASTOLE if self.random.random() < _DIASTOLIC_SHARE else SYSTOLE
            if self.bedside.can_hold_murmur(states, phase):
                frames, label = self.bedside.with_murmur(frames, states, phase), 1
                by_frame[states == phase] = label
        if self.random.random() < self.devices:
            frames = self.bedside.through_device(frames)
        return frames - frames.mean(axis=0), states, np.array(label, np.int64), by_frame


def fit_cycle_network(
    lessons: Lessons,
    *,
    margins: int,
    channels: int,
    start: Weights | None,
    epochs: int,
    learning_rate: float,
    seed: int,
) -> tuple[Weights, dict[str, list[float]]]:
    """One network's weights, and its curves."""
    with seeded(seed):
        network = FrameNetwork(
            bands=len(lessons.bedside.hertz),
            outputs=_TRUST + 1 + margins,
            channels=len(start["entry.bias"]) if start else channels,
            dilations=_DILATIONS,
            stem=[len(start[f"{layer}.bias"]) for layer in stem_layers(start)] if start else _STEM,
            dropout=0.1,
        )
        if start:
            network.resume(_with_margins(start, margins), next(iter(lessons))[0])
        rate = learning_rate / 10 if start else learning_rate
        history = fit_frames(network, cycle_loss, lessons, epochs=epochs, learning_rate=rate)
    return network.export(), history


def _with_margins(weights: Weights, margins: int) -> Weights:
    """For another number of classes, the murmur's outputs start again from nothing."""
    if len(weights["head.bias"]) == _TRUST + 1 + margins:
        return weights
    kept = {name: weights[name][: _TRUST + 1] for name in ("head.weight", "head.bias")}
    fresh = {name: np.zeros((margins, *rows.shape[1:]), rows.dtype) for name, rows in kept.items()}
    return {**weights, **{name: np.concatenate([kept[name], fresh[name]]) for name in kept}}


def pooled_murmur(logits: torch.Tensor) -> torch.Tensor:
    """The murmur logits of systole or of diastole, whichever has the higher mean over its trusted frames."""
    attention = logits[..., :_TRUST].log_softmax(-1)[..., [SYSTOLE, DIASTOLE]] + logits[..., _TRUST, None]
    return (attention.softmax(-2).mT @ logits[..., _TRUST + 1 :]).amax(-2)


def cycle_loss(network: nn.Module, batch: Batch) -> torch.Tensor:
    """The loss of each crop as a whole, and where it is annotated, of its states and of each phase."""
    frames, states, labels, by_frame = batch
    logits, known = network(frames), (by_frame != UNLABELLED).float()
    in_phases = class_loss(logits[..., _TRUST + 1 :], by_frame.clamp(min=0), known, "sum")
    return (
        class_loss(pooled_murmur(logits), labels)
        + in_phases / known.sum().clamp(min=1)
        + 2 * labelled_cross_entropy(logits[..., :_TRUST], states)
    )
