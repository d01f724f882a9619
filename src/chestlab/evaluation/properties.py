"""Technical properties of a case's audio, as columns that can be confounders."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from statistics import fmean

from chestlab.datasets.base import Recording
from chestlab.screener.probing import Facts

PROPERTIES: dict[str, Callable[[Sequence[Facts]], str]] = {
    "sample_rate": lambda facts: "+".join(sorted({str(one.rate) for one in facts})),
    "bandwidth": lambda facts: f"{fmean(one.bandwidth for one in facts):.0f}",
    "duration": lambda facts: f"{fmean(one.duration for one in facts):.2f}",
    "peak_level": lambda facts: f"{20 * math.log10(fmean(one.peak for one in facts)):.1f}",
    "rms_level": lambda facts: f"{20 * math.log10(fmean(one.rms for one in facts)):.1f}",
}


def with_properties(case: Sequence[tuple[Recording, Facts]], names: Iterable[str]) -> list[Recording]:
    """A case's recordings, with those ``names`` that are properties added to their own columns."""
    heard = [facts for _, facts in case if facts.status == "ok"]
    values = {name: PROPERTIES[name](heard) for name in names if name in PROPERTIES and heard}
    return [replace(recording, metadata={**values, **recording.metadata}) for recording, _ in case]
