"""A screener's answer about one recording or case."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from chestlab.audio import Event
from chestlab.screener.card import Card

_NO_ANSWER = dict.fromkeys(("score", "label", "label_name"))


@dataclass(frozen=True)
class Prediction:
    """``score`` is a calibrated probability, or None with the reason in ``status`` and ``message``.

    A model of events (S1 against S2) answers for each event and not for the recording.
    """

    status: str
    threshold: float | None
    card: Card = field(repr=False)
    answer: Mapping[str, Any] | None = None
    events: Sequence[Event] = ()
    event_answers: Sequence[Mapping[str, Any]] | None = None
    warnings: Sequence[str] = ()
    message: str = ""

    @property
    def score(self) -> float | None:
        """Of the positive class; of any class but the first; or of the likeliest finding."""
        return self.answer["score"] if self.answer else None

    @property
    def scores(self) -> dict[str, float] | None:
        """A probability for each class or finding."""
        return self.answer["scores"] if self.answer else None

    @property
    def label(self) -> int | None:
        """The class decided on, from 0; with findings, 1 if there is any."""
        return self.answer["label"] if self.answer else None

    @property
    def label_name(self) -> str | None:
        return self.answer["label_name"] if self.answer else None

    @property
    def event_scores(self) -> list[float] | None:
        return None if self.event_answers is None else [answer["score"] for answer in self.event_answers]

    def as_json(self) -> dict[str, Any]:
        """What `predict --format json` and the server say, after the name of the file or case."""
        events = [{"start": event.start, "end": event.end, "event": event.label} for event in self.events]
        if self.event_answers is not None:
            events = [{**event, **answer} for event, answer in zip(events, self.event_answers, strict=True)]
        answer = {"scores": None, **(self.answer or _NO_ANSWER)}
        return {
            "status": self.status,
            **{key: answer.pop(key) for key in _NO_ANSWER},
            "threshold": self.threshold,
            "message": self.message,
            "warnings": list(self.warnings),
            "events": events,
            "notice": self.card.notice,
            **answer,
            "verdict": self.card.verdict,
        }
