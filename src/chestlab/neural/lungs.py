"""Training the frame classifier on lung sounds: its batches and its loss."""

import logging
from collections.abc import Iterator, Sequence

import numpy as np
import torch
from torch import nn

from chestlab.neural.crops import Example
from chestlab.neural.frame_network import labelled_cross_entropy
from chestlab.neural.frames import UNLABELLED
from chestlab.neural.lung_frames import GAP, is_lung_mel
from chestlab.neural.lung_variation import LungVariation
from chestlab.neural.training import Batch

NOT_HEALTHY = -1  # the label of a healthy clip to which an adventitious sound was added
_SPEED = 0.18  # the most that the logarithm of a clip's pace changes


class Strips:
    """An endless supply of varied clips, laid end to end so that no time goes on padding.

    A batch is the strip's ``(1, length, rows)`` frames, their states, which frames each clip has, and the
    clips' labels. ``simulated`` is the share of healthy clips that become `NOT_HEALTHY`.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        labels: np.ndarray,
        *,
        length: int,
        steps: int,
        interference: float,
        simulated: float,
        seed: int | None,
    ) -> None:
        self.examples, self.labels, self.simulated = examples, labels, simulated
        self.length, self.steps = length, steps
        self.random = np.random.default_rng(seed)
        self.vary: LungVariation | None = LungVariation(self.random, interference=interference)
        if not all(is_lung_mel(example.frames) for example in examples):
            logging.getLogger(__name__).warning(
                "lung_net can add interference and simulated sounds only to representation=lung_mel, so it "
                "trains without them."
            )
            self.vary, self.simulated = None, 0.0
        weights = np.array([example.weight for example in examples], float)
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
            example, label = self.examples[index], self.labels[index]
            times = self._times(len(example.frames))
            if (stop := start + len(times)) + GAP > self.length:
                break
            adventitious = label == 0 and self.random.random() < self.simulated
            frames = example.frames[times]
            strip[start:stop] = self.vary(frames, adventitious=adventitious) if self.vary else frames
            states[start:stop] = UNLABELLED if adventitious else example.states[times]
            spans.append((start, stop))
            labels.append(NOT_HEALTHY if adventitious else label)
            start = stop + GAP
        starts, stops = np.array(spans).T[..., None]
        members = (starts <= np.arange(self.length)) & (np.arange(self.length) < stops)
        return [torch.from_numpy(part) for part in (strip[None], states[None], members, np.array(labels))]

    def _times(self, count: int) -> np.ndarray:
        """Frames are repeated or dropped, since blending two would blunt a crackle."""
        pace = np.exp(self.random.uniform(-_SPEED, _SPEED))
        times = np.arange(self.random.random() * min(pace, 1), count, pace).astype(int)
        longest = self.length // 2 - 2 * GAP
        return times[self.random.integers(max(len(times) - longest, 0) + 1) :][:longest]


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
