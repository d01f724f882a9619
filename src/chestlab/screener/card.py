"""What a model carries about its own training."""

from collections.abc import Sequence
from dataclasses import dataclass, field

from chestlab.audio import Audio
from chestlab.screener.probing import bandwidth

TOLERANCE = 1.25  # how far outside the training range a recording may lie without a warning


@dataclass(frozen=True)
class Card:
    """The data that a screener learned from, and how it scored on subjects that it had not seen."""

    dataset: str = ""
    pipeline: str = ""
    simulated: bool = False
    unit: str = "case"
    classes: Sequence[str] = ("negative", "positive")
    notes: Sequence[str] = ()
    metrics: dict[str, float] = field(default_factory=dict)
    # The least and the greatest among the training recordings, outliers aside.
    duration_range: Sequence[float] | None = None
    bandwidth_range: Sequence[float] | None = None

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
