"""The layers of a frozen, pretrained audio encoder."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from pathlib import Path
from typing import Self

import numpy as np

from chestlab.audio import Audio
from chestlab.errors import InputError, require_between, require_choice, require_whole
from chestlab.kinds import Kind
from chestlab.neural.pretrained.checkpoint import Checkpoint, find_checkpoint
from chestlab.neural.pretrained.frozen import STATISTICS, Frozen, frozen_encoder, pooled
from chestlab.neural.pretrained.onnx_encoder import OnnxFile
from chestlab.representations.waveform import Waveform


@dataclass(frozen=True, kw_only=True)
class Encoder:
    """Statistics over time of the layers of wav2vec 2.0, HuBERT, WavLM, AST, CLAP, Whisper or the like.

    Each clip is encoded alone, so its features depend on no other clip. One that is longer than the encoder
    takes is encoded in equal pieces, whose frames are pooled.

    Parameters
    ----------
    model
        A name on the Hugging Face Hub, a folder that ``save_pretrained`` wrote, or an ONNX file.
    revision
        A commit or tag on the Hub. None takes the main branch.
    layers
        0 is the stem's output, ``n`` that of the nth block and -1 the last; or an ONNX file's outputs.
        None takes all. Early layers alone cost less, since the last blocks are not run.
    pooling
        Any of ``mean``, ``std`` and ``max``. ``none`` keeps the frames, as a sequence.
    bandwidth_hz
        Remove everything above this, so that telephone and wideband recordings look alike.
    normalise
        Scale the clip to a peak of 1, so that the recording level plays no part.
    rate
        The sample rate of an ONNX file that takes a waveform. Other encoders state their own.
    checksum
        Refuse any weights but those with this digest. A fitted screener sets it.
    """

    model: str = "facebook/wav2vec2-base-960h"
    revision: str | None = None
    layers: Sequence[int] | None = None
    pooling: str | Sequence[str] = field(default_factory=lambda: ["mean", "std"])
    bandwidth_hz: float | None = None
    normalise: bool = False
    rate: int = 16000
    checksum: str | None = None

    def __post_init__(self) -> None:
        layers = [0] if self.layers is None else self.layers
        if not isinstance(layers, list | tuple) or not layers or any(type(own) is not int for own in layers):
            raise InputError(f"representation.layers is {self.layers!r}; set it to a list such as [2,3].")
        if self.kind == "vector":
            for statistic in self._statistics or [str(self.pooling)]:
                require_choice("representation.pooling", statistic, STATISTICS)
        require_whole("representation", 1000, rate=self.rate)
        self._waveform  # noqa: B018 (which checks itself)

    @property
    def kind(self) -> Kind:
        return "sequence" if self.pooling == "none" else "vector"

    @property
    def version(self) -> str:
        """Other weights under the same name must not reuse cached features."""
        return self._files().checksum

    def pinned(self) -> Self:
        """A copy that takes only today's weights, and asks the Hub for the commit that has them."""
        files = self._files()
        return replace(self, revision=files.commit or self.revision, checksum=files.checksum)

    def feature_names(self) -> list[str]:
        encoder, layers = self._load()
        return [
            f"layer{layer}_{statistic}_{unit}"
            for layer in layers
            for statistic in (self._statistics if self.kind == "vector" else ["unit"])
            for unit in range(encoder.widths[layer])
        ]

    def extract(self, clip: Audio) -> np.ndarray:
        encoder, layers = self._load()
        samples = self._waveform.samples(clip, encoder.network.rate)
        pieces = np.array_split(samples, math.ceil(len(samples) / encoder.network.window))
        states = (list(islice(encoder.network.frames(piece), layers[-1] + 1)) for piece in pieces)
        chosen = ([piece[layer] for layer in layers] for piece in states)
        if self.kind == "vector":
            return pooled(chosen, self._statistics)
        by_layer = [np.concatenate(frames) for frames in zip(*chosen, strict=True)]
        if len({len(frames) for frames in by_layer}) > 1:
            raise InputError("These layers differ in their frames. With pooling=none, name one in layers.")
        return np.hstack(by_layer).T

    @property
    def _statistics(self) -> list[str]:
        return (
            list(dict.fromkeys(self.pooling))
            if isinstance(self.pooling, list | tuple)
            else [str(self.pooling)]
        )

    @property
    def _waveform(self) -> Waveform:
        return Waveform(bandwidth_hz=self.bandwidth_hz, normalise=self.normalise)

    def _files(self) -> Checkpoint | OnnxFile:
        if (path := Path(str(self.model)).expanduser()).suffix.lower() != ".onnx":
            return find_checkpoint(self.model, self.revision, key="representation.model")
        if not path.is_file():
            raise InputError(f"representation.model={self.model} is not a file. Check the path.")
        return OnnxFile(path.absolute(), f"representation.model={self.model}")

    def _load(self) -> tuple[Frozen, list[int]]:
        checksum = (files := self._files()).checksum
        if self.checksum not in (None, checksum):
            raise InputError(
                f"The weights of {files.setting} are not those that this model was trained on, so its scores "
                "would be wrong. Put the old ones back, or train again."
            )
        # One block more than is asked for, since a network may normalise the output of its last.
        blocks = max(self.layers) + 1 if self.layers and min(self.layers) >= 0 else None
        encoder = frozen_encoder(files, checksum, blocks, self.rate)
        count = len(encoder.widths)
        for layer in self.layers or ():
            require_between("representation", 0 if layer >= 0 else -count, count - 1, layers=layer)
        return encoder, sorted({layer % count for layer in self.layers or range(count)})
