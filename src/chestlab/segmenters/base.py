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
    ``measure(events)``, ``source(audio)``
        For `chestlab segment`: figures to print by name, and the sound from which to cut its WAV files.
    """

    def find(self, audio: Audio) -> list[Event]:
        """The events in order of time, inside the recording; an empty list if there are none."""
        ...


def padded_span(segmenter: Segmenter, event: Event) -> tuple[float, float]:
    """The times at which to cut an event's clip."""
    pad = getattr(segmenter, "pad_seconds", 0.0)
    return max(0.0, event.start - pad), event.end + pad
