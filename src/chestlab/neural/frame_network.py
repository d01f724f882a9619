"""The frame classifier behind cough_net, heart_net and murmur_net, and how it is trained."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import torch
from torch import nn
from torch.nn.utils import fuse_conv_bn_eval

from chestlab.neural.crops import Crops
from chestlab.neural.training import Batch, Loss, fit_network


class FrameNetwork(nn.Module):
    """Residual dilated convolutions over time: ``(batch, frames, bands)`` to ``(batch, frames, outputs)``.

    Parameters
    ----------
    stem
        The channels of convolutions over time and frequency that come first. Each halves the bands.
    dilations
        One for each residual block; their sum is about how many frames it sees on each side.
    """

    def __init__(
        self,
        *,
        bands: int,
        outputs: int,
        channels: int,
        dilations: Sequence[int],
        stem: Sequence[int] = (),
        dropout: float = 0.0,
    ) -> None:
        super().__init__()
        self.dilations = list(dilations)
        self.stem, depth = nn.Sequential(), 1
        for width in stem:
            self.stem.append(_layer(depth, width, (3, 5 if depth == 1 else 3), band_step=2))
            bands, depth = (bands + 1) // 2, width
        self.entry = _layer(bands * depth, channels, (1 if stem else 3, 1))
        self.blocks = nn.ModuleList(_layer(channels, channels, (3, 1), dilation=step) for step in dilations)
        self.dropout = nn.Dropout2d(dropout)
        self.head = nn.Conv2d(channels, outputs, 1)
        # On a CPU, 2-D convolutions with channels last train 1.4 times as fast as 1-D ones.
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, frames: torch.Tensor) -> torch.Tensor:
        # bfloat16 doubles the speed again where the processor has it, and is slow where it is emulated.
        quick = self.training and bool(torch.cpu.get_capabilities().get("avx512_bf16"))
        with torch.autocast("cpu", enabled=quick):
            hidden = self.stem(frames[..., None].permute(0, 3, 1, 2))
            hidden = hidden.permute(0, 2, 3, 1).reshape(*frames.shape[:2], 1, -1).permute(0, 3, 1, 2)
            hidden = self.entry(hidden)
            for block in self.blocks:
                hidden = hidden + self.dropout(block(hidden))
            return self.head(hidden)[..., 0].transpose(1, 2).float()

    def export(self) -> dict[str, np.ndarray]:
        """The weights that `frames.frame_logits` takes, with batch normalisation folded in."""
        convolutions = {"head": self.head}
        for name, layer in self.eval().named_modules():
            if isinstance(layer, nn.Sequential) and len(layer) and isinstance(layer[0], nn.Conv2d):
                convolutions[name] = fuse_conv_bn_eval(layer[0], layer[1])  # type: ignore[arg-type]
        weights = {
            f"{layer}.{name}": values.detach().numpy().copy()
            for layer, convolution in convolutions.items()
            for name, values in convolution.named_parameters()
        }
        return {**weights, "dilations": np.array(self.dilations)}


def state_loss(network: nn.Module, batch: Batch) -> torch.Tensor:
    """Cross-entropy over the labelled frames of a batch of `Crops`."""
    return labelled_cross_entropy(network(batch[0]), batch[1])


def labelled_cross_entropy(logits: torch.Tensor, states: torch.Tensor) -> torch.Tensor:
    """Zero, and not NaN, if no frame has a label."""
    total = nn.functional.cross_entropy(logits.transpose(1, 2), states, reduction="sum")
    return total / (states >= 0).sum().clamp(min=1)


def fit_frames(
    network: FrameNetwork,
    loss: Loss,
    crops: Crops,
    *,
    epochs: int,
    learning_rate: float,
    weight_decay: float = 0.1,
) -> dict[str, list[float]]:
    """Train with AdamW on a one-cycle schedule, which needs no early stopping, and return the curves."""

    def optimizer(parameters: Iterable[nn.Parameter]) -> dict[str, Any]:
        adam = torch.optim.AdamW(parameters, weight_decay=weight_decay, fused=True)
        # The spare steps keep the warm-up from being empty in a very short run.
        steps = epochs * len(crops) + 10
        schedule = torch.optim.lr_scheduler.OneCycleLR(adam, learning_rate, total_steps=steps, pct_start=0.15)
        return {"optimizer": adam, "lr_scheduler": {"scheduler": schedule, "interval": "step"}}

    return fit_network(network, loss, crops, optimizer=optimizer, epochs=epochs)


def _layer(
    inputs: int, outputs: int, kernel: tuple[int, int], *, dilation: int = 1, band_step: int = 1
) -> nn.Sequential:
    padding = (kernel[0] // 2 * dilation, kernel[1] // 2)
    convolution = nn.Conv2d(inputs, outputs, kernel, (1, band_step), padding, (dilation, 1), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))
