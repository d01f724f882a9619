"""`chestlab.models.Cnn`, from its weights. They are named by their layers' places in the network."""

from typing import Any

import numpy as np

from chestlab.export.tensor import Tensor


def cnn(model: Any, image: Tensor) -> Tensor:
    places = sorted(int(name.partition(".")[0]) for name in model.weights_ if name.endswith(".weight"))
    layers = [[model.weights_[f"{place}.{name}"] for name in ("weight", "bias")] for place in places]
    convolutions, dense = layers[: len(model.channels)], layers[len(model.channels) :]
    hidden = image.astype(np.float32)[None]
    if model.dimensions == 1:
        hidden = hidden.reshape(1, convolutions[0][0].shape[1], 1, -1)
    for kernel, bias in convolutions:
        size = list(kernel.shape[2:])
        hidden = hidden.op("Conv", kernel, bias, pads=2 * [side - 1 for side in size])
        hidden = hidden.op("MaxPool", kernel_shape=size, strides=size).op("Relu")
    hidden = (hidden.op("GlobalAveragePool") if model.dense is None else hidden).reshape(1, -1)
    for number, (weight, bias) in enumerate(dense):
        hidden = (hidden.op("Relu") if number else hidden).op("Gemm", weight, bias, transB=1)
    return hidden[0].astype(float)
