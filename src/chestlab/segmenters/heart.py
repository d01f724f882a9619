"""What the heart segmenters share: cutting sounds or whole beats, and measuring the cycle."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

from chestlab.audio import Audio, Event
from chestlab.dsp.cycles import cycle_measures, heart_rate, whole_beats
from chestlab.errors import require_choice, require_whole

BEAT = "beat"


@dataclass(frozen=True, kw_only=True)
class HeartSegmenter(ABC):
    """A segmenter that finds S1 and S2.

    Parameters
    ----------
    cut
        ``sounds`` gives each S1 and S2; ``beats`` gives whole beats, from one S1 to the next.
    max_beats
        With ``cut=beats``, the most beats to take from a recording: those of the most usual length.
    """

    cut: str = "sounds"
    max_beats: int | None = None

    def __post_init__(self) -> None:
        require_choice("segmenter.cut", self.cut, ("sounds", "beats"))
        if self.max_beats is not None:
            require_whole("segmenter", 1, max_beats=self.max_beats)

    @abstractmethod
    def sounds(self, audio: Audio) -> list[Event]:
        """Each S1 and S2, in order of time."""

    def find(self, audio: Audio) -> list[Event]:
        sounds = self.sounds(audio)
        if self.cut == "sounds":
            return sounds
        return [Event(start, end, BEAT) for start, end in whole_beats(sounds, max_beats=self.max_beats)]

    def measure(self, events: Sequence[Event]) -> dict[str, float]:
        """The heart rate and the widths of S1, systole, S2 and diastole, from what `find` gave.

        Whole beats give the rate alone. The result is empty if no beat is complete.
        """
        if beats := [event.duration for event in events if event.label == BEAT]:
            return heart_rate(beats)
        return cycle_measures(events)
