"""The frame classifier's forward pass, as in `chestlab.neural.frames`."""

import numpy as np

from chestlab.export.tensor import Tensor
from chestlab.neural.frames import Weights, stem_layers


def frame_logits(weights: Weights, frames: Tensor) -> Tensor:
    """``(frames, outputs)`` from ``(frames, bands)``."""
    hidden = frames.astype(np.float32)[None, None]
    for layer in stem_layers(weights):
        hidden = _convolve(weights, layer, hidden, band_step=2).op("Relu")
    by_frame = hidden.op("Transpose", perm=[0, 3, 1, 2]).reshape(1, weights["entry.weight"].shape[1], -1, 1)
    hidden = _convolve(weights, "entry", by_frame).op("Relu")
    for number, dilation in enumerate(weights["dilations"].tolist()):
        hidden += _convolve(weights, f"blocks.{number}", hidden, dilation=dilation).op("Relu")
    return _convolve(weights, "head", hidden)[0, :, :, 0].T.astype(float)


def _convolve(
    weights: Weights, layer: str, hidden: Tensor, *, dilation: int = 1, band_step: int = 1
) -> Tensor:
    kernel, bias = (weights[f"{layer}.{name}"].astype(np.float32) for name in ("weight", "bias"))
    padding = [kernel.shape[2] // 2 * dilation, kernel.shape[3] // 2]
    return hidden.op("Conv", kernel, bias, pads=2 * padding, dilations=[dilation, 1], strides=[1, band_step])


def mean_of(by_member: list[Tensor]) -> Tensor:
    return sum(by_member[1:], by_member[0]) / len(by_member)
