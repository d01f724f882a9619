"""Another dataset's recordings, with a segmenter's events in place of a person's."""

from dataclasses import dataclass, replace
from typing import Any

from chestlab.audio import read_audio
from chestlab.datasets.base import Dataset, Listing, Recording
from chestlab.errors import AudioError, InputError, require_whole
from chestlab.parallel import run_parallel

_NOTE = (
    "The events and their labels are a detector's, not a person's. The figures say how well a model "
    "agrees with the detector, and not how often either is right."
)


@dataclass(kw_only=True)
class Detected(Dataset):
    """Events as a detector finds and names them, as in Mayorga-Ortiz et al. (2018).

    Parameters
    ----------
    source
        The dataset whose recordings these are.
    detector
        A segmenter.
    max_events
        Keep only a recording's first so many.
    """

    name: str = "detected"
    unit: str = "event"
    source: Dataset
    detector: Any
    max_events: int | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        if not isinstance(self.source, Dataset) or not hasattr(self.detector, "find"):
            raise InputError("dataset.source must be a dataset and dataset.detector a segmenter.")
        if self.max_events is not None:
            require_whole("dataset", 1, max_events=self.max_events)
        self.simulated = self.source.simulated  # type: ignore[misc]

    def read(self) -> Listing:
        listing = self.source.read()
        recordings = list(run_parallel(self._relabelled, listing.recordings, title="Detecting"))
        return Listing(recordings, [*listing.notes, _NOTE])

    def _relabelled(self, recording: Recording) -> Recording:
        try:
            events = self.detector.find(
                replace(read_audio(recording.path), annotations=recording.annotations)
            )
        except AudioError:
            events = []  # it stays in the listing, and is reported with the other files that cannot be used
        return replace(recording, annotations=tuple(events[: self.max_events]))
