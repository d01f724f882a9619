"""Sliding windows."""

import math
from dataclasses import dataclass

from chestlab.audio import Audio, Event
from chestlab.errors import require_positive


@dataclass(frozen=True, kw_only=True)
class Window:
    """Windows of one length that cover the recording.

    The last is moved back to end with the recording. A recording shorter than a window is one segment.

    Parameters
    ----------
    seconds
        The length of a window.
    hop_seconds
        The time from one start to the next.
    """

    seconds: float = 2.0
    hop_seconds: float = 1.0

    def __post_init__(self) -> None:
        require_positive("segmenter", seconds=self.seconds, hop_seconds=self.hop_seconds)

    def find(self, audio: Audio) -> list[Event]:
        last = max(0.0, audio.duration - self.seconds)
        hop = max(self.hop_seconds, 1 / audio.rate)
        starts = [step * hop for step in range(math.ceil(round(last / hop, 6)))]
        return [
            Event(start, min(start + self.seconds, audio.duration), "window") for start in [*starts, last]
        ]
