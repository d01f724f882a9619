"""The first phase of a cough against all else, the task of Andrade and Salamea (2021)."""

from collections.abc import Iterator
from dataclasses import dataclass, replace

from chestlab.audio import Event
from chestlab.datasets.base import Labels, Listing
from chestlab.datasets.cough_events import CoughEvents
from chestlab.errors import require_between, require_choice


@dataclass(kw_only=True)
class CoughPhases(CoughEvents):
    """Clips of one length from `CoughEvents`: a cough's ``first_phase``, a ``later_phase``, or ``other``.

    Parameters
    ----------
    phase_seconds
        The length of every clip. The first phase is taken to last this long from the cough's start.
    """

    name: str = "cough_phases"
    positive: Labels = "first_phase"
    unit: str = "event"
    phase_seconds: float = 0.1

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("dataset.unit", self.unit, ("event",))
        require_between("dataset", 0.03, 0.5, phase_seconds=self.phase_seconds)

    def read(self) -> Listing:
        listing = super().read()
        recordings = [
            replace(recording, annotations=tuple(clip for event in events for clip in self._clips(event)))
            for recording in listing.recordings
            if (events := recording.annotations) is not None
        ]
        note = f"Nobody marked the phases: the first is taken to be a cough's first {self.phase_seconds:g} s."
        return Listing(recordings, [*listing.notes, note])

    def _clips(self, event: Event) -> Iterator[Event]:
        """A cough's start, and the middle of what is left of it or of another sound."""
        start, label = event.start, event.label
        if label == "cough":
            yield Event(start, start + self.phase_seconds, "first_phase")
            start, label = start + self.phase_seconds, "later_phase"
        if (spare := event.end - start - self.phase_seconds) >= 0:
            yield Event(start + spare / 2, event.end - spare / 2, label)
