"""Several representations as one vector."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from chestlab.audio import Audio
from chestlab.errors import InputError
from chestlab.kinds import Kind
from chestlab.representations.base import Representation


@dataclass(frozen=True, kw_only=True)
class Joined:
    """The values of several representations, one after another.

    Parameters
    ----------
    parts
        The representations. A sequence or an image gives each row's mean, then its deviation, over time.
    """

    parts: Sequence[Representation]

    kind: ClassVar[Kind] = "vector"

    def __post_init__(self) -> None:
        listed = isinstance(self.parts, list | tuple) and self.parts
        if not listed or not all(isinstance(part, Representation) for part in self.parts):
            raise InputError(
                "representation.parts must list one or more representations, each with a _target_."
            )

    def feature_names(self) -> list[str]:
        """Each part's names after its position, since two parts may use the same ones."""
        names = []
        for position, part in enumerate(self.parts):
            suffixes = [""] if part.kind == "vector" else ["_mean", "_std"]
            names += [f"{position}.{name}{suffix}" for suffix in suffixes for name in _names(part)]
        return names

    def extract(self, clip: Audio) -> np.ndarray:
        values = []
        for part in self.parts:
            features = part.extract(clip)
            values += [features] if part.kind == "vector" else [features.mean(-1), features.std(-1)]
        return np.concatenate(values, axis=None, dtype=np.float32)


def _names(part: Representation) -> list[str]:
    if hasattr(part, "feature_names"):
        return list(part.feature_names())
    # Only its output tells how many values a part without names has.
    noise = Audio(np.random.default_rng(0).normal(0, 0.1, 16000).astype(np.float32), 16000)
    features = part.extract(noise)
    return [str(row) for row in range(features.size if part.kind == "vector" else features[..., 0].size)]
