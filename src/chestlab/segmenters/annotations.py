"""The dataset's own events."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from chestlab.audio import Audio, Event
from chestlab.errors import AudioError, require_between


@dataclass(frozen=True, kw_only=True)
class Annotations:
    """The events that the dataset marks, cut to the length of the recording.

    Parameters
    ----------
    labels
        Keep only events with this label, or one of these, in any letter case. None keeps all.
    pad_seconds
        Added on each side of the clip that is cut, but not to the reported times.
    """

    labels: str | Sequence[str] | None = None
    pad_seconds: float = 0.0

    needs_annotations: ClassVar[bool] = True

    def __post_init__(self) -> None:
        require_between("segmenter", 0, pad_seconds=self.pad_seconds)

    def find(self, audio: Audio) -> list[Event]:
        if audio.annotations is None:
            raise AudioError(
                "no_annotations",
                "segmenter=annotations needs a label file for the recording. Name one in the manifest's "
                "'annotations' column, or choose a segmenter that listens to the audio.",
            )
        events = (
            Event(max(0.0, event.start), min(event.end, audio.duration), event.label)
            for event in audio.annotations
            if self._wants(event.label)
        )
        return sorted(event for event in events if event.duration > 0)

    def _wants(self, label: str) -> bool:
        if self.labels is None:
            return True
        wanted = self.labels if isinstance(self.labels, list | tuple) else [self.labels]
        return label.casefold() in {str(name).casefold() for name in wanted}
