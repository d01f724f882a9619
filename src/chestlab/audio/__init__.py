"""Recordings in memory, and the files that they and their annotations come from."""

from chestlab.audio.annotations import (
    ANNOTATION_SUFFIXES,
    read_annotations,
    read_event_table,
    write_annotations,
)
from chestlab.audio.clips import Audio, Event
from chestlab.audio.decoding import read_audio
from chestlab.audio.formats import AUDIO_SUFFIXES, is_audio

__all__ = [
    "ANNOTATION_SUFFIXES",
    "AUDIO_SUFFIXES",
    "Audio",
    "Event",
    "is_audio",
    "read_annotations",
    "read_audio",
    "read_event_table",
    "write_annotations",
]
