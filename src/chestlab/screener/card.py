"""What a model carries about its own training."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from chestlab.audio import Audio
from chestlab.errors import DISCLAIMER
from chestlab.screener.properties import bandwidth

TOLERANCE = 1.25  # how far outside the training range a recording may lie without a warning


@dataclass(frozen=True)
class Card:
    """The data that a screener learned from, and how it scored on subjects that it had not seen.

    Parameters
    ----------
    duration_range, bandwidth_range, level_range
        The least and the greatest among the training recordings, outliers aside. Levels are RMS, in dB.
    fitted_on
        A sentence on what was fitted on what.
    verdict
        As in verdict.json. Models of formats 1 and 2 have none.
    """

    dataset: str = ""
    pipeline: str = ""
    simulated: bool = False
    unit: str = "case"
    classes: Sequence[str] = ("negative", "positive")
    notes: Sequence[str] = ()
    metrics: dict[str, float] = field(default_factory=dict)
    duration_range: Sequence[float] | None = None
    bandwidth_range: Sequence[float] | None = None
    level_range: Sequence[float] | None = None
    sample_rates: Sequence[int] = ()
    fitted_on: str = ""
    verdict: dict[str, Any] | None = None

    @property
    def notice(self) -> str:
        """What must stand beside every score."""
        said = [DISCLAIMER, *["This model was trained on simulated data."] * self.simulated]
        if self.verdict:
            said += [self.verdict["advice"], *(warning["message"] for warning in self.verdict["warnings"])]
        return " ".join(said)

    def warnings_about(self, audio: Audio) -> list[str]:
        """Where a recording is unlike the training data, so that the measured figures may not hold."""
        checks = [
            ("length", audio.duration, self.duration_range, "{:.1f} s"),
            ("bandwidth", bandwidth(audio), self.bandwidth_range, "{:.0f} Hz"),
        ]
        return [
            f"Its {name}, {unit.format(value)}, is unlike the training data's "
            f"({unit.format(usual[0])} to {unit.format(usual[1])}), so the score may mislead."
            for name, value, usual, unit in checks
            if usual and not usual[0] / TOLERANCE <= value <= usual[1] * TOLERANCE
        ]


@dataclass(frozen=True)
class Seen:
    """Short digests of what a screener was fitted on, by which a later test notices them."""

    sounds: Sequence[str] = ()
    subjects: Sequence[str] = ()
    partial: bool = False  # it was also fitted on audio of which no digests were kept

    @property
    def is_whole(self) -> bool:
        return bool(self.sounds) and not self.partial

    def and_then(self, later: "Seen") -> "Seen":
        """After the screener has been fitted on ``later`` too."""
        sounds, subjects = sorted({*self.sounds, *later.sounds}), sorted({*self.subjects, *later.subjects})
        return Seen(sounds, subjects, later.partial or not self.is_whole)
