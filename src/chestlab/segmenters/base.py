"""What a segmenter is."""

from collections.abc import Mapping, Sequence
from typing import Protocol, runtime_checkable

from chestlab.audio import Audio, Event


@runtime_checkable
class Segmenter(Protocol):
    """Finds the stretches of a recording that are worth classifying.

    It may also follow any of the protocols below. Raise its ``version``, if it has one, when its output
    changes for the same settings, so that cached results are not reused.
    """

    def find(self, audio: Audio) -> list[Event]:
        """The events in order of time, inside the recording; an empty list if there are none."""
        ...


@runtime_checkable
class Padded(Protocol):
    """``pad_seconds`` are added on each side when an event is cut out, and never to the reported times."""

    pad_seconds: float


@runtime_checkable
class Annotated(Protocol):
    """``needs_annotations`` is True if it reads ``audio.annotations``."""

    needs_annotations: bool


@runtime_checkable
class Listening(Protocol):
    """``listens_for`` names its event, such as "heartbeat", where a recording is refused for having none."""

    listens_for: str


@runtime_checkable
class Pretrained(Protocol):
    def held_out(self) -> Mapping[str, Segmenter]:
        """By the file stem of each recording that its weights learned from, a stand-in that did not."""
        ...


@runtime_checkable
class Measuring(Protocol):
    def measure(self, events: Sequence[Event]) -> dict[str, float]:
        """Figures for `chestlab segment` to print, by name."""
        ...


@runtime_checkable
class Separating(Protocol):
    def source(self, audio: Audio) -> Audio:
        """The sound from which `chestlab segment` cuts its WAV files."""
        ...


def padded_span(segmenter: Segmenter, event: Event) -> tuple[float, float]:
    """The times at which to cut an event's clip."""
    pad = segmenter.pad_seconds if isinstance(segmenter, Padded) else 0.0
    return max(0.0, event.start - pad), event.end + pad


def needs_annotations(segmenter: Segmenter) -> bool:
    return isinstance(segmenter, Annotated) and segmenter.needs_annotations
