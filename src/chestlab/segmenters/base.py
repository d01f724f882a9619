"""What a segmenter is."""

from typing import Protocol, runtime_checkable

from chestlab.audio import Audio, Event


@runtime_checkable
class Segmenter(Protocol):
    """Finds the stretches of a recording that are worth classifying.

    Optional attributes:

    ``pad_seconds``
        Audio added on each side when an event is cut out; never part of the reported times.
    ``version``
        Raise it when the output changes for the same settings, so that cached results are not reused.
    ``needs_annotations``
        True if it reads ``audio.annotations``.
    """

    def find(self, audio: Audio) -> list[Event]:
        """The events in order of time, inside the recording; an empty list if there are none."""
        ...
