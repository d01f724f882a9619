"""Which of a dataset's labels are positive, and which negative."""

from collections.abc import Iterable
from dataclasses import dataclass

from chestlab.datasets.base import Dataset, Labels
from chestlab.errors import InputError, suggest

_PLAINLY_POSITIVE = {"1", "true", "yes", "positive", "pos", "present", "abnormal"}
_PLAINLY_NEGATIVE = {"0", "false", "no", "negative", "neg", "absent", "normal", "healthy", "control"}


@dataclass(frozen=True)
class Classes:
    negative: tuple[str, ...]
    positive: tuple[str, ...]

    @classmethod
    def choose(cls, dataset: Dataset, labels: Iterable[str]) -> "Classes":
        """Apply ``dataset.positive`` and ``dataset.negative`` to these labels. A side may be empty."""
        spelling = {_plain(label): label for label in sorted(set(labels), reverse=True) if _plain(label)}
        positive = _named("positive", dataset.positive, spelling)
        negative = _named("negative", dataset.negative, spelling)
        if both := positive & negative:
            raise InputError(f"'{both.pop()}' is in both dataset.positive and dataset.negative. Remove one.")
        if dataset.positive is None:
            positive = set(spelling) - negative if negative else _evident_positive(spelling)
        if dataset.negative is None:
            negative = set(spelling) - positive
        return cls(*(tuple(sorted(spelling[label] for label in side)) for side in (negative, positive)))

    @property
    def names(self) -> tuple[str, str]:
        return " or ".join(self.negative), " or ".join(self.positive)

    def side(self, label: str) -> int | None:
        """1, 0, or None for a label of neither class."""
        for side, labels in enumerate((self.negative, self.positive)):
            if _plain(label) in map(_plain, labels):
                return side
        return None


def _plain(label: object) -> str:
    return str(label).strip().casefold()


def _named(key: str, setting: Labels, spelling: dict[str, str]) -> set[str]:
    if setting is None:
        return set()
    given = [setting] if isinstance(setting, str | int | float) else list(setting)
    found = {_plain(label) for label in given} & spelling.keys()
    # A subset of a corpus may lack some of a side's labels, but a near miss is a typing error.
    for label in map(_plain, given):
        if label not in found and len(spelling) > 1:
            advice = suggest(label, spelling)
            if not found or advice.startswith("Did you mean"):
                raise InputError(f"dataset.{key} is '{label}', which is no recording's label. {advice}")
    return found


def _evident_positive(spelling: dict[str, str]) -> set[str]:
    if len(spelling) <= 2:
        for positive in (spelling.keys() & _PLAINLY_POSITIVE, spelling.keys() - _PLAINLY_NEGATIVE):
            if len(positive) == 1:
                return positive
        if len(spelling) < 2:
            return set()
    listed = ", ".join(sorted(spelling.values())[:20])
    raise InputError(
        f"The data has {len(spelling)} labels ({listed}). Say which is positive with dataset.positive=LABEL; "
        "the rest are negative, unless dataset.negative names some."
    )
