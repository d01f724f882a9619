"""The layers of `chestlab.models.Cnn`, and its loss."""

from collections.abc import Sequence

import torch
from torch import nn

from chestlab.neural.losses import class_loss
from chestlab.neural.training import Batch


def convolutional_network(
    shape: Sequence[int],
    *,
    channels: Sequence[int],
    dropouts: Sequence[float],
    dimensions: int,
    dense: int | None,
    outputs: int,
) -> nn.Module:
    """For images of ``(channels, rows, frames)``. A stored model's weights are named by these positions."""
    depth, rows, frames = shape
    layers: list[nn.Module] = []
    kernel, padding = (2, 2), (1, 1)  # padding lets an image of any size through
    if dimensions == 1:
        layers = [nn.Flatten(1, 2), nn.Unflatten(1, (depth * rows, 1))]
        depth, rows, kernel, padding = depth * rows, 1, (1, 2), (0, 1)
    for width, rate in zip(channels, dropouts, strict=True):
        # ReLU after pooling is the same at a quarter the cost.
        convolution = nn.Conv2d(depth, width, kernel, padding=padding)
        layers += [convolution, nn.MaxPool2d(kernel), nn.ReLU(), nn.Dropout(rate)]
        depth, rows, frames = width, (rows + 1) // 2, (frames + 1) // 2
    if dense is None:
        layers += [nn.AdaptiveAvgPool2d(1), nn.Flatten(), nn.Linear(depth, outputs)]
    else:
        layers += [
            nn.Flatten(),
            nn.Linear(depth * rows * frames, dense),
            nn.ReLU(),
            nn.Linear(dense, outputs),
        ]
    return nn.Sequential(*layers).to(memory_format=torch.channels_last)  # type: ignore[call-overload]


def weighted_loss(network: nn.Module, batch: Batch, *, bfloat16: bool) -> torch.Tensor:
    images, labels, weights = batch
    with torch.autocast(images.device.type, torch.bfloat16, enabled=bfloat16):
        logits = network(images.float().contiguous(memory_format=torch.channels_last))
    return class_loss(logits.float(), labels, weights)
