"""Recordings in memory, and the files that they and their annotations come from."""

from chestlab.audio.clips import Audio, Event
from chestlab.audio.decoding import read_audio

__all__ = ["Audio", "Event", "read_audio"]
