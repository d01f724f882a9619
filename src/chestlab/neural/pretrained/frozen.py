"""An encoder that is only run, and statistics of its frames."""

from collections.abc import Iterable, Iterator, Sequence
from functools import lru_cache
from typing import NamedTuple, Protocol

import numpy as np

from chestlab.errors import InputError
from chestlab.neural.pretrained.checkpoint import Checkpoint
from chestlab.neural.pretrained.onnx_encoder import OnnxEncoder, OnnxFile

STATISTICS = ("mean", "std", "max")


class Framing(Protocol):
    rate: int
    window: int  # the most samples that it takes

    def frames(self, samples: np.ndarray) -> Iterator[np.ndarray]:
        """``(frames, width)`` of each layer."""
        ...


class Frozen(NamedTuple):
    network: Framing
    widths: list[int]  # of each layer


@lru_cache(maxsize=3)
def frozen_encoder(files: Checkpoint | OnnxFile, checksum: str, blocks: int | None, rate: int) -> Frozen:
    """Loaded once for each process, until its ``checksum`` changes."""
    if isinstance(files, OnnxFile):
        network: Framing = OnnxEncoder(files, rate)
    elif files.architecture.family == "timm":
        raise InputError(
            f"{files.setting} is an image network. Train it with model=finetune model.encoder=NAME."
        )
    else:
        from chestlab.neural.pretrained.loading import pretrained_backbone  # imports torch

        network = pretrained_backbone(files, blocks=blocks).requires_grad_(False)
    noise = np.random.default_rng(0).normal(0, 0.1, min(network.rate, network.window)).astype(np.float32)
    return Frozen(network, [frames.shape[1] for frames in network.frames(noise)])


def pooled(pieces: Iterable[Sequence[np.ndarray]], statistics: Sequence[str]) -> np.ndarray:
    """Each layer's statistics over the frames of all the pieces, of which only one is held at a time."""
    summaries = [[_summary(frames) for frames in layers] for layers in pieces]
    values = []
    for layer in zip(*summaries, strict=True):
        counts, means, squares, peaks = zip(*layer, strict=True)
        mean, square = (np.average(moment, axis=0, weights=counts) for moment in (means, squares))
        found = {"mean": mean, "std": np.sqrt(np.maximum(square - mean**2, 0)), "max": np.max(peaks, axis=0)}
        values += [found[name] for name in statistics]
    return np.concatenate(values).astype(np.float32)


def _summary(frames: np.ndarray) -> tuple[int, np.ndarray, np.ndarray, np.ndarray]:
    return len(frames), frames.mean(0, np.float64), np.square(frames, dtype=np.float64).mean(0), frames.max(0)
