"""An audit's result, as data and as text."""

import textwrap
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from chestlab.notes import counted

FORMAT_VERSION = 1
SEVERITIES = ("error", "warning", "note")


@dataclass(frozen=True)
class Finding:
    """An ``error`` stops training or loses recordings, a ``warning`` may distort figures, a ``note`` informs.

    ``details`` lists everything concerned, where the message gives only examples.
    """

    kind: str
    severity: str
    message: str
    details: Mapping[str, Any] = field(default_factory=dict)


@dataclass(frozen=True)
class Audit:
    """Counts are of the dataset as listed, before any recording is left out."""

    dataset: str
    simulated: bool
    n_recordings: int
    n_subjects: int
    n_positive: int
    n_negative: int
    labels: Mapping[str, int]
    findings: Sequence[Finding]

    def as_json(self) -> dict[str, Any]:
        findings = [
            {
                "kind": finding.kind,
                "severity": finding.severity,
                "message": finding.message,
                **finding.details,
            }
            for finding in self.findings
        ]
        return {"format_version": FORMAT_VERSION, **vars(self), "findings": findings}

    def as_text(self) -> str:
        labels = ", ".join(f"{label} {count:,}" for label, count in list(self.labels.items())[:12])
        lines = [
            f"{self.dataset}{' (simulated)' * self.simulated}: {counted(self.n_recordings, 'recording')} of "
            f"{counted(self.n_subjects, 'subject')}; {self.n_positive:,} positive and {self.n_negative:,} "
            "negative cases.",
            f"Labels: {labels}{', ...' * (len(self.labels) > 12)}",
            "",
        ]
        for finding in self.findings:
            lines += textwrap.wrap(
                f"{finding.severity:9}{finding.message}",
                100,
                subsequent_indent=" " * 9,
                break_long_words=False,
                break_on_hyphens=False,
            )
        if all(finding.severity == "note" for finding in self.findings):
            lines.append("Nothing is wrong that the audit can see.")
        # A manifest's text must not be able to steer the terminal.
        return "\n".join("".join(c if c.isprintable() else " " for c in line) for line in lines)
