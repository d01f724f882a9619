"""Training the frame classifier on lung sounds: its batches, its network and its loss."""

import logging
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np
import torch
from torch import nn

from chestlab.neural.crops import Example
from chestlab.neural.frame_network import FrameNetwork, fit_frames, labelled_cross_entropy
from chestlab.neural.frames import UNLABELLED, Weights
from chestlab.neural.lung_frames import GAP, is_lung_mel
from chestlab.neural.lung_variation import LungVariation, pitch_shift
from chestlab.neural.training import Batch, seeded

NOT_HEALTHY = -1  # the label of a healthy clip to which an adventitious sound was added
_SPEED = 0.18  # the most that the logarithm of a clip's pace changes
_DEEPER_PERCENT = (10, 45)  # in the logarithm of pitch; the pace falls by half as much
_STEM, _DILATIONS = (8, 16, 24), (1, 2, 4, 8)


class Shares(NamedTuple):
    """Of the clips that get each change, as `chestlab.models.LungNet` describes them."""

    interference: float = 0.0
    simulated: float = 0.0
    lengthened: float = 0.0
    deepened: float = 0.0


class Strips:
    """An endless supply of varied clips, laid end to end so that no time goes on padding.

    A batch is the strip's ``(1, length, rows)`` frames, their states, which frames each clip has, and the
    clips' labels. A healthy clip with a simulated sound becomes `NOT_HEALTHY`.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        labels: np.ndarray,
        shares: Shares,
        *,
        length: int,
        steps: int,
        seed: int | None,
    ) -> None:
        self.examples, self.labels, self.shares = examples, labels, shares
        self.length, self.steps = length, steps
        self.random = np.random.default_rng(seed)
        self.vary: LungVariation | None = LungVariation(self.random, interference=shares.interference)
        if not all(is_lung_mel(example.frames) for example in examples):
            logging.getLogger(__name__).warning(
                "lung_net can add interference and simulated sounds only to representation=lung_mel, so it "
                "trains without them."
            )
            self.vary, self.shares = None, Shares(lengthened=shares.lengthened)
        weights = np.array([example.weight for example in examples], float)
        self.healthy = np.flatnonzero(labels == 0)
        self.chances = weights / weights.sum()

    def __len__(self) -> int:
        return self.steps

    def __iter__(self) -> Iterator[Batch]:
        return (self._strip() for _ in range(self.steps))

    def _strip(self) -> Batch:
        strip = np.zeros((self.length, self.examples[0].frames.shape[1]), np.float32)
        states = np.full(self.length, UNLABELLED)
        spans, labels, start = [], [], GAP
        for index in self.random.choice(len(self.examples), self.length // GAP, p=self.chances):
            (frames, own_states), label = self._clip(index), self.labels[index]
            if (stop := start + len(frames)) + GAP > self.length:
                break
            adventitious = label == 0 and self.random.random() < self.shares.simulated
            strip[start:stop] = self.vary(frames, adventitious=adventitious) if self.vary else frames
            states[start:stop] = UNLABELLED if adventitious else own_states
            spans.append((start, stop))
            labels.append(NOT_HEALTHY if adventitious else label)
            start = stop + GAP
        starts, stops = np.array(spans).T[..., None]
        members = (starts <= np.arange(self.length)) & (np.arange(self.length) < stops)
        return [torch.from_numpy(part) for part in (strip[None], states[None], members, np.array(labels))]

    def _clip(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        random, (frames, states, _), deeper = self.random, self.examples[index], 0
        if random.random() < self.shares.lengthened:
            other = self.examples[random.choice(self.healthy)]
            kept = slice(random.integers(len(other.frames) // 2, len(other.frames) + 1))
            # The rest of a cycle is often fainter.
            parts = [(frames, states), (other.frames[kept] * random.uniform(0.3, 1), other.states[kept])]
            frames, states = map(np.concatenate, zip(*parts[:: random.choice([1, -1])], strict=True))
        if random.random() < self.shares.deepened:
            deeper = int(random.integers(*_DEEPER_PERCENT))
            frames = frames @ pitch_shift(-deeper)
        times = self._times(len(frames), slower=deeper / 200)
        return frames[times], states[times]

    def _times(self, count: int, slower: float) -> np.ndarray:
        """Frames are repeated or dropped, since blending two would blunt a crackle."""
        pace = np.exp(self.random.uniform(-_SPEED, _SPEED) - slower)
        times = np.arange(self.random.random() * min(pace, 1), count, pace).astype(int)
        longest = self.length // 2 - 2 * GAP
        return times[self.random.integers(max(len(times) - longest, 0) + 1) :][:longest]


def fit_lung_network(
    strips: Strips,
    *,
    states: int,
    channels: int,
    dropout: float,
    annotation_weight: float,
    epochs: int,
    learning_rate: float,
    seed: int,
) -> tuple[Weights, dict[str, list[float]]]:
    """One network's weights, and its curves."""
    classes = int(strips.labels.max()) + 1
    with seeded(seed):
        network = FrameNetwork(
            bands=strips.examples[0].frames.shape[1],
            outputs=2 * classes + states,
            channels=channels,
            dilations=_DILATIONS,
            stem=_STEM,
            dropout=dropout,
        )
        loss = partial(lung_loss, classes=classes, annotation_weight=annotation_weight)
        history = fit_frames(network, loss, strips, epochs=epochs, learning_rate=learning_rate)
    return network.export(), history


def pooled_clips(logits: torch.Tensor, members: torch.Tensor) -> torch.Tensor:
    """`lung_frames.attended`, summed over each clip of a strip."""
    evidence, attention = logits.T.chunk(2)
    weights = torch.where(members[:, None], attention, -torch.inf).softmax(-1)
    return (weights * evidence).sum(-1)


def lung_loss(network: nn.Module, batch: Batch, *, classes: int, annotation_weight: float) -> torch.Tensor:
    """The loss of each clip as a whole, and where it is annotated, of each frame's state."""
    strip, states, members, labels = batch
    logits = network(strip)
    logs = pooled_clips(logits[0, :, : 2 * classes], members).log_softmax(-1)
    own = logs.gather(1, labels.clamp(min=0)[:, None])[:, 0]
    clips = -torch.where(labels == NOT_HEALTHY, logs[:, 1:].logsumexp(-1), own).mean()
    return clips + annotation_weight * labelled_cross_entropy(logits[..., 2 * classes :], states)
