"""A screener's answer about one recording or case."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from chestlab.audio import Event
from chestlab.errors import DISCLAIMER
from chestlab.screener.card import Card


@dataclass(frozen=True)
class Prediction:
    """``score`` is a calibrated probability, or None with the reason in ``status`` and ``message``.

    A model of events (S1 against S2) scores each event and not the recording.
    """

    status: str
    threshold: float
    card: Card = field(repr=False)
    score: float | None = None
    events: Sequence[Event] = ()
    event_scores: Sequence[float] | None = None
    warnings: Sequence[str] = ()
    message: str = ""

    @property
    def label(self) -> int | None:
        """1 if the score reaches the threshold, 0 if not."""
        return self._label(self.score)

    def as_json(self) -> dict[str, Any]:
        """What `predict --format json` and the server say, after the name of the file or case."""
        events = [{"start": event.start, "end": event.end, "event": event.label} for event in self.events]
        if self.event_scores is not None:
            events = [
                row | self._verdict(score) for row, score in zip(events, self.event_scores, strict=True)
            ]
        simulated = " This model was trained on simulated data." if self.card.simulated else ""
        return {
            "status": self.status,
            **self._verdict(self.score),
            "threshold": self.threshold,
            "message": self.message,
            "warnings": list(self.warnings),
            "events": events,
            "notice": DISCLAIMER + simulated,
        }

    def _label(self, score: float | None) -> int | None:
        return None if score is None else int(score >= self.threshold)

    def _verdict(self, score: float | None) -> dict[str, Any]:
        label = self._label(score)
        return {
            "score": score,
            "label": label,
            "label_name": None if label is None else self.card.classes[label],
        }
