"""Sound in memory, and a labelled stretch of it."""

import hashlib
from collections.abc import Callable
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import soxr


class Event(NamedTuple):
    """A stretch of a recording, in seconds from its start."""

    start: float
    end: float
    label: str = ""

    @property
    def duration(self) -> float:
        return self.end - self.start


@dataclass(frozen=True, eq=False)
class Audio:
    """A recording or a clip of one.

    Parameters
    ----------
    samples
        Mono float32, with full scale at 1.
    rate
        Samples a second.
    channels
        ``(channels, samples)`` where the file has several that differ, with 64 million samples or fewer
        in all; ``samples`` is their mean.
    annotations
        The events that the dataset marks in it, in its own time; None if it marks none.
    """

    samples: np.ndarray
    rate: int
    channels: np.ndarray | None = None
    annotations: tuple[Event, ...] | None = None

    @property
    def duration(self) -> float:
        return len(self.samples) / self.rate

    def at(self, rate: int) -> np.ndarray:
        """The mono samples at ``rate``. Do not write to them."""
        return self.samples if rate == self.rate else soxr.resample(self.samples, self.rate, rate)

    def cut(self, start: float, end: float) -> "Audio":
        """The mono clip between two times, as far as the recording reaches."""
        return Audio(self.samples[max(0, round(start * self.rate)) : round(end * self.rate)], self.rate)

    def digest(self) -> str:
        """A name for the sound itself: the same in any lossless format, under any file name."""
        sound = self.samples if self.channels is None else self.channels
        hasher = hashlib.sha256(f"{self.rate} {sound.shape}".encode())
        hasher.update(np.ascontiguousarray(sound, dtype=np.float32).data)
        return hasher.hexdigest()[:32]


Device = Callable[[Audio], Audio]
"""Gives a recording as some other device would have made it, with the same timing."""
