"""Recordings in memory, and the files that they and their annotations come from."""

from chestlab.audio.annotations import ANNOTATION_SUFFIXES, read_annotations, write_annotations
from chestlab.audio.clips import Audio, Event
from chestlab.audio.decoding import AUDIO_SUFFIXES, read_audio

__all__ = [
    "ANNOTATION_SUFFIXES",
    "AUDIO_SUFFIXES",
    "Audio",
    "Event",
    "read_annotations",
    "read_audio",
    "write_annotations",
]
