"""The frame classifier behind cough_net, heart_net and murmur_net, and how it is trained."""

from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack
from functools import partial
from typing import Any, Protocol

import numpy as np
import torch
from torch import nn
from torch.nn.utils import fuse_conv_bn_eval

from chestlab.neural.frames import Weights
from chestlab.neural.training import Batch, Loss, fit_network, has_bfloat16


class Epoch(Protocol):
    """A known number of batches, such as `Crops` gives."""

    def __len__(self) -> int: ...

    def __iter__(self) -> Iterator[Batch]: ...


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
            self.stem.append(_layer(depth, width, (5 if depth == 1 else 3, 3), band_step=2))
            bands, depth = (bands + 1) // 2, width
        self.entry = _layer(bands * depth, channels, (1, 1 if stem else 3))
        self.blocks = nn.ModuleList(_layer(channels, channels, (1, 3), dilation=step) for step in dilations)
        self.dropout = nn.Dropout2d(dropout)
        self.head = nn.Conv2d(channels, outputs, 1)
        # On a CPU, convolutions train quickest in 2-D, with channels last and with time as the width.
        self.to(memory_format=torch.channels_last)  # type: ignore[call-overload]

    def forward(self, frames: torch.Tensor) -> torch.Tensor:
        with torch.autocast(frames.device.type, torch.bfloat16, enabled=self.training and has_bfloat16()):
            hidden = self.stem(frames.mT.contiguous()[..., None].permute(0, 3, 1, 2))
            by_frame = hidden.permute(0, 3, 2, 1).flatten(2).contiguous()
            hidden = self.entry(by_frame[:, None].permute(0, 3, 1, 2))
            for block in self.blocks:
                hidden = hidden + self.dropout(block(hidden))
            return self.head(hidden)[:, :, 0].transpose(1, 2).float()

    def export(self) -> dict[str, np.ndarray]:
        """The weights that `frames.frame_logits` takes, with batch normalisation folded in."""
        convolutions = {"head": self.head}
        for name, layer in self.eval().named_modules():
            if isinstance(layer, nn.Sequential) and len(layer) and isinstance(layer[0], nn.Conv2d):
                convolutions[name] = fuse_conv_bn_eval(layer[0], layer[1])  # type: ignore[arg-type]
        weights = {"dilations": np.array(self.dilations)}
        for name, convolution in convolutions.items():
            kernel, bias = (values.detach().numpy() for values in convolution.parameters())
            # A stored kernel has time before bands.
            weights |= {f"{name}.weight": kernel.swapaxes(2, 3).copy(), f"{name}.bias": bias.copy()}
        return weights

    def resume(self, weights: Weights, frames: torch.Tensor) -> None:
        """The inverse of `export`, so that training can go on from weights that were stored.

        Each batch normalisation takes its statistics from ``frames``, a batch like those to come, and the
        scale and shift that leave the network's output as it was.
        """

        def unfold(
            scale: torch.Tensor, bias: torch.Tensor, norm: Any, inputs: Sequence[torch.Tensor]
        ) -> None:
            variance, mean = torch.var_mean(inputs[0], dim=(0, 2, 3))
            norm.running_mean.copy_(mean)
            norm.running_var.copy_(variance)
            norm.weight.copy_(scale * (variance + norm.eps).sqrt())
            norm.bias.copy_(scale * mean + bias)

        with torch.no_grad(), ExitStack() as hooks:
            for name in (key.removesuffix(".bias") for key in weights if key.endswith(".bias")):
                layer: Any = self.get_submodule(name)
                kernel, bias = (
                    torch.tensor(weights[f"{name}.weight"]).mT,
                    torch.tensor(weights[f"{name}.bias"]),
                )
                if layer is self.head:
                    layer.load_state_dict({"weight": kernel, "bias": bias})
                    continue
                # Kernels of one length all learn at one pace.
                scale = kernel.flatten(1).norm(dim=1).clamp(min=1e-6)
                layer[0].weight.copy_(kernel / scale[:, None, None, None])
                hooks.enter_context(layer[1].register_forward_pre_hook(partial(unfold, scale, bias)))
            self.eval()(frames)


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
    crops: Epoch,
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
    """``kernel`` is its size in bands, then in frames."""
    padding = (kernel[0] // 2, kernel[1] // 2 * dilation)
    convolution = nn.Conv2d(inputs, outputs, kernel, (band_step, 1), padding, (1, dilation), bias=False)
    return nn.Sequential(convolution, nn.BatchNorm2d(outputs), nn.ReLU(inplace=True))
