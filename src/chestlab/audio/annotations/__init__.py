"""Files of timed events, with a module for each tool that writes them."""

from chestlab.audio.annotations.reading import read_annotations, read_event_table
from chestlab.audio.annotations.writing import ANNOTATION_SUFFIXES, write_annotations

__all__ = ["ANNOTATION_SUFFIXES", "read_annotations", "read_event_table", "write_annotations"]
