"""What a pretrained network offers, whichever library it comes from."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Iterator

import numpy as np
import torch
from torch import nn

from chestlab.audio import Audio
from chestlab.errors import IncompatibleError, InputError

WAVEFORM_RATE = 16000  # of representation=waveform

Inputs = dict[str, torch.Tensor]
"""A batch as a network takes it. The first item is the sound: waveforms or spectrograms."""


class Backbone(nn.Module, ABC):
    """A network without its classifier. Called on `Inputs`, it gives ``(batch, width)``."""

    bands_last = False  # whether its spectrograms have time first
    usual_learning_rate: float

    @abstractmethod
    def inputs(self, images: torch.Tensor) -> Inputs:
        """From a pipeline's ``(batch, channels, rows, frames)``, on the same device."""

    @abstractmethod
    def layers(self) -> list[list[nn.Parameter]]:
        """The parameters of its stem, and then of each block."""


class AudioEncoder(Backbone):
    """A network that takes sound at ``rate``, and at most ``window`` samples of it at once."""

    usual_learning_rate = 5e-5
    rate: int
    window: int

    @abstractmethod
    def preprocess(self, samples: np.ndarray) -> dict[str, np.ndarray]:
        """One clip as a batch of one."""

    @abstractmethod
    def states(self, inputs: Inputs) -> Iterable[torch.Tensor]:
        """``(batch, frames, width)`` after the stem, and then after each block."""

    def frames(self, samples: np.ndarray) -> Iterator[np.ndarray]:
        """`states` of one clip, for an encoder that is frozen."""
        inputs = {name: torch.from_numpy(array) for name, array in self.preprocess(samples).items()}
        return (state[0].numpy() for state in self.states(inputs))

    def inputs(self, images: torch.Tensor) -> Inputs:
        """A short clip is repeated over its padding, so that the mean over time is of sound alone."""
        if images.shape[1:3] != (1, 1):
            raise IncompatibleError("model.encoder is an audio encoder, so it takes representation=waveform")
        if images.shape[-1] * self.rate > (self.window + 1) * WAVEFORM_RATE + self.rate:
            raise InputError(
                f"model.encoder takes {self.window / self.rate:g} s at most. Lower clip.max_seconds to that, "
                "and cut longer recordings with segmenter=window."
            )
        length = min(self.window, images.shape[-1] * self.rate // WAVEFORM_RATE)
        clips = (Audio(np.trim_zeros(clip, "b"), WAVEFORM_RATE) for clip in images.flatten(1).cpu().numpy())
        rows = [self.preprocess(np.resize(clip.at(self.rate), length)) for clip in clips]
        return {
            name: torch.from_numpy(np.concatenate([row[name] for row in rows])).to(images.device)
            for name in rows[0]
        }

    def layers(self) -> list[list[nn.Parameter]]:
        """What is registered after the blocks, such as a last normalisation, goes with the last of them."""
        lists = {name: own for name, own in self.named_modules() if isinstance(own, nn.ModuleList)}
        usual = [own for name, own in lists.items() if name.endswith(".layers")]
        blocks = max(usual or lists.values(), key=_size)
        layer_of = {id(own): n for n, block in enumerate(blocks, 1) for own in block.parameters()}
        layers: list[list[nn.Parameter]] = [[] for _ in range(len(blocks) + 1)]
        layer = 0
        for parameter in self.parameters():
            layers[layer := layer_of.get(id(parameter), layer)].append(parameter)
        return layers


def _size(module: nn.Module) -> int:
    return sum(parameter.numel() for parameter in module.parameters())
