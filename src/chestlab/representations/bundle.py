"""The representations of an ensemble's members, side by side."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import ClassVar

from chestlab.kinds import Kind
from chestlab.representations.base import Representation


@dataclass(frozen=True, kw_only=True)
class Bundle:
    """What a pipeline with `chestlab.models.Ensemble` makes of its members' representations.

    Unlike `Joined`, it leaves each part's features in their own shape, and in their own place in the cache.
    """

    parts: Sequence[Representation]

    kind: ClassVar[Kind] = "bundle"
