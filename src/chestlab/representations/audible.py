"""The check that a clip has something to describe."""

import numpy as np

from chestlab.audio import Audio
from chestlab.errors import AudioError


def audible_samples(clip: Audio, rate: int, *, min_seconds: float) -> np.ndarray:
    """The clip's samples at ``rate``, unless it is too short or constant."""
    if clip.duration < min_seconds:
        raise AudioError(
            "too_short",
            f"A clip of {clip.duration:.3f} s is under the {min_seconds:g} s that this representation needs. "
            "Record for longer, or raise segmenter.pad_seconds.",
        )
    if clip.samples.min() == clip.samples.max():
        raise AudioError("silent", "The clip is silent. Check the microphone and the event times.")
    return clip.at(rate)
