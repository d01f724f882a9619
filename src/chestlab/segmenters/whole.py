"""No segmentation."""

from dataclasses import dataclass

from chestlab.audio import Audio, Event


@dataclass(frozen=True)
class Whole:
    """The whole recording is one segment."""

    def find(self, audio: Audio) -> list[Event]:
        return [Event(0.0, audio.duration, "recording")]
