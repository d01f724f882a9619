"""A fitted ensemble."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from chestlab.kinds import Kind
from chestlab.models.base import WithHistory
from chestlab.screener.classifier import Classifier
from chestlab.screener.scaling import Bundled, Scaler, convert


class Member(NamedTuple):
    classifier: Classifier
    part: int  # the place of its features in a bundle
    kind: Kind
    weight: float


@dataclass(frozen=True)
class Committee:
    """The weighted sum of its members' margins. It is the model of a `Classifier` that takes bundles."""

    members: Sequence[Member]
    intercepts: Sequence[float]  # one for each class but the first

    @property
    def history_(self) -> dict[str, list[float]]:
        return {
            f"member{place}/{name}": curve
            for place, member in enumerate(self.members)
            if isinstance(member.classifier.model, WithHistory)
            for name, curve in member.classifier.model.history_.items()
        }

    def as_classifier(self) -> Classifier:
        """Each member scales and selects for itself."""
        return Classifier(Scaler(np.zeros(0), np.ones(0)), None, self)

    def combine(self, by_member: Sequence[np.ndarray]) -> np.ndarray:
        weighted = (member.weight * own for member, own in zip(self.members, by_member, strict=True))
        return sum(weighted, np.array(self.intercepts))

    def decision_function(self, bundles: Sequence[Bundled]) -> np.ndarray:
        margins = self.combine(
            [
                classifier.margins([convert(bundle.parts[part], kind) for bundle in bundles])
                for classifier, part, kind, _ in self.members
            ]
        )
        return margins[:, 0] if margins.shape[1] == 1 else np.pad(margins, [(0, 0), (1, 0)])
