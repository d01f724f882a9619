"""What a representation is."""

from typing import Protocol, Self, runtime_checkable

import numpy as np

from chestlab.audio import Audio
from chestlab.kinds import Kind


@runtime_checkable
class Representation(Protocol):
    """Turns one clip into a vector, a sequence or an image. It learns nothing, so its output is cached.

    It may also be `Named`, `Preparing`, `Pinning` or `Unscaled`. Raise its ``version``, if it has one, when
    its output changes for the same settings, so that cached results are not reused.
    """

    @property
    def kind(self) -> Kind: ...

    def extract(self, clip: Audio) -> np.ndarray:
        """Finite float32 features, shaped as `Kind` says. Only the number of frames may vary by clip.

        Raises
        ------
        AudioError
            With the status ``too_short`` or ``silent``, if the clip has no features.
        """
        ...


@runtime_checkable
class Named(Protocol):
    def feature_names(self) -> list[str]:
        """A name for each value of a vector or of a frame."""
        ...


@runtime_checkable
class Preparing(Protocol):
    def prepare(self, recording: Audio) -> Audio:
        """The sound, of the same length, from which to cut the clips: for what needs a whole recording."""
        ...


@runtime_checkable
class Pinning(Protocol):
    def pinned(self) -> Self:
        """A copy, for a saved model, that refuses any pretrained weights but those it has now."""
        ...
