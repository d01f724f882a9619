"""Training the frame classifier to hear murmurs."""

from functools import partial

import numpy as np
import torch
from torch import nn

from chestlab.neural.crops import Crops
from chestlab.neural.frame_network import FrameNetwork, fit_frames, labelled_cross_entropy
from chestlab.neural.frames import CYCLE
from chestlab.neural.losses import class_loss
from chestlab.neural.training import Batch

_SYSTOLE = CYCLE.index("systole")
_TRUST = len(CYCLE)  # the outputs are the states, the trust in the frame, and then the murmur's logits


def fit_murmur(
    network: FrameNetwork, crops: Crops, labels: np.ndarray, *, epochs: int, learning_rate: float
) -> dict[str, list[float]]:
    """``labels`` has one for each example of ``crops``."""
    loss = partial(murmur_loss, labels=torch.tensor(labels))
    return fit_frames(network, loss, crops, epochs=epochs, learning_rate=learning_rate)


def pooled_murmur(logits: torch.Tensor) -> torch.Tensor:
    """The mean of the murmur logits over time, weighted to the frames that are systole and are trusted."""
    attention = logits[..., : len(CYCLE)].log_softmax(-1)[..., _SYSTOLE] + logits[..., _TRUST]
    return (attention.softmax(-1)[..., None] * logits[..., _TRUST + 1 :]).sum(-2)


def murmur_loss(network: nn.Module, batch: Batch, *, labels: torch.Tensor) -> torch.Tensor:
    """The loss of each crop as a whole, and where it is annotated, of its states and of each systole."""
    frames, states, examples = batch
    logits, murmur = network(frames), labels.to(frames.device)[examples]
    systole = (states == _SYSTOLE).float()
    in_systole = class_loss(logits[..., _TRUST + 1 :], murmur[:, None].expand_as(systole), systole, "sum")
    return (
        class_loss(pooled_murmur(logits), murmur)
        + in_systole / systole.sum().clamp(min=1)
        + 2 * labelled_cross_entropy(logits[..., : len(CYCLE)], states)
    )
