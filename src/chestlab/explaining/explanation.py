"""The evidence over time in one recording."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from chestlab.audio import Audio, Event
from chestlab.explaining.stretches import strongest_rows
from chestlab.screener.prediction import Prediction

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

STEP_SECONDS = 0.02


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """What `chestlab.explain` gives.

    Parameters
    ----------
    prediction
        The screener's answer for this recording.
    edges
        The times between which the evidence is given, in seconds.
    evidence
        Log-odds a second, for each class or finding. Over the recording, and with ``covariates``, those of
        a class add up to how far it is past the point at which it is preferred to the healthy one.
    heard
        False where no segment reaches, so that the model did not hear it.
    about
        The class or finding with the most evidence, other than the healthy one.
    covariates
        The log-odds that the covariates add for each class, over those of an average training case.
    method
        ``frames`` if the model gave its own evidence, or else ``halving``.
    """

    audio: Audio
    prediction: Prediction
    edges: np.ndarray
    evidence: Mapping[str, np.ndarray]
    heard: np.ndarray
    about: str
    method: str
    covariates: Mapping[str, float] = field(default_factory=dict)

    @cached_property
    def strongest(self) -> Event:
        """The stretch that speaks most for ``about``, or least against it."""
        first, stop = strongest_rows(self.evidence[self.about], self.heard)
        return Event(float(self.edges[first]), float(self.edges[stop]), self.about)

    @property
    def totals(self) -> dict[str, float]:
        """The sound's log-odds for each class or finding."""
        return {name: float(curve @ np.diff(self.edges)) for name, curve in self.evidence.items()}

    @property
    def answer(self) -> str:
        """The screener's answer in a few words."""
        prediction = self.prediction
        if prediction.score is None:
            return f"{len(prediction.events)} event(s) scored"
        threshold = "" if prediction.threshold is None else f", threshold {prediction.threshold:.3f}"
        return f"{prediction.label_name} (score {prediction.score:.3f}{threshold})"

    def table(self) -> pd.DataFrame:
        """``start``, ``end``, the ``evidence`` for ``about``, each ``evidence_<class>`` and ``heard``."""
        import pandas as pd

        times = {"start": self.edges[:-1].round(6), "end": self.edges[1:].round(6)}
        by_class = {f"evidence_{name}": curve for name, curve in self.evidence.items()}
        return pd.DataFrame(
            {**times, "evidence": self.evidence[self.about], **by_class, "heard": self.heard.astype(int)}
        )

    def plot(self, title: str = "") -> Figure:
        """The spectrogram, above the evidence for each class."""
        from chestlab.explaining.picture import draw_explanation  # matplotlib is slow to import

        return draw_explanation(self, title)

    def as_json(self) -> dict[str, Any]:
        return {
            "about": self.about,
            "strongest": {"start": self.strongest.start, "end": self.strongest.end},
            "method": self.method,
            "step": STEP_SECONDS,
            "evidence": {name: curve.round(6).tolist() for name, curve in self.evidence.items()},
            "totals": self.totals,
            "covariates": dict(self.covariates),
        }

    def __repr__(self) -> str:
        start, end, name = self.strongest
        return f"{self.answer}; most like {name} from {start:.2f} to {end:.2f} s"
