"""A gate: the whole recording if it holds a heartbeat, and otherwise nothing."""

from dataclasses import dataclass

import numpy as np

from chestlab.audio import Audio, Event
from chestlab.errors import require_between
from chestlab.neural.frames import CYCLE, centred, heart_mel
from chestlab.segmenters.learned import LearnedSegmenter

SHORTEST_SECONDS = 2.0
WINDOW_FRAMES = 200


@dataclass(frozen=True, kw_only=True)
class Heartbeat(LearnedSegmenter):
    """Passes a recording whole if a heart is heard in some four seconds of it. Under two seconds, none is.

    The weights ship with chestlab; docs/murmur.md has the method.

    Parameters
    ----------
    threshold
        The least `confidence` that passes.
    """

    weights_version: int = 1
    threshold: float = 0.5

    net = "heartbeat"
    listens_for = "heartbeat"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_between("segmenter", 0, 1, threshold=self.threshold)

    def find(self, audio: Audio) -> list[Event]:
        heard = audio.duration >= SHORTEST_SECONDS and self.confidence(audio) >= self.threshold
        return [Event(0.0, audio.duration, "recording")] if heard else []

    def confidence(self, audio: Audio) -> float:
        """The mean probability of the likeliest state of the cycle, in the window where that is highest.

        So a sound must be like a heart's, and it must also be clear where in its cycle that heart is.
        """
        states = self.ensemble.log_probabilities(centred(heart_mel(audio)), self.member)
        heart = np.exp(states[:, : len(CYCLE)].max(axis=1))
        window = min(WINDOW_FRAMES, len(heart))
        return float(np.convolve(heart, np.full(window, 1 / window), "valid").max())
