"""What the heart segmenters share: cutting sounds or whole beats, and measuring the cycle."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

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
        With ``cut=beats``, the most beats to take from a recording.
    prefer
        Which beats those are: the ones of most ``typical`` length, or the most ``quiet``, whose
        sample-to-sample changes are least. A murmur is in every beat, and a rub or a cry is not.
    """

    cut: str = "sounds"
    max_beats: int | None = None
    prefer: str = "typical"

    def __post_init__(self) -> None:
        require_choice("segmenter.cut", self.cut, ("sounds", "beats"))
        require_choice("segmenter.prefer", self.prefer, ("typical", "quiet"))
        if self.max_beats is not None:
            require_whole("segmenter", 1, max_beats=self.max_beats)

    @abstractmethod
    def sounds(self, audio: Audio) -> list[Event]:
        """Each S1 and S2, in order of time."""

    def find(self, audio: Audio) -> list[Event]:
        sounds = self.sounds(audio)
        if self.cut == "sounds":
            return sounds
        if self.prefer == "typical":
            beats = whole_beats(sounds, max_beats=self.max_beats)
        else:
            by_noise = sorted(whole_beats(sounds), key=lambda beat: np.diff(audio.cut(*beat).samples).std())
            beats = sorted(by_noise[: self.max_beats])
        return [Event(start, end, BEAT) for start, end in beats]

    def measure(self, events: Sequence[Event]) -> dict[str, float]:
        """The heart rate and the widths of S1, systole, S2 and diastole, from what `find` gave.

        Whole beats give the rate alone. The result is empty if no beat is complete.
        """
        if beats := [event.duration for event in events if event.label == BEAT]:
            return heart_rate(beats)
        return cycle_measures(events)
