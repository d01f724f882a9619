"""Several pipelines as one model."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from chestlab.errors import InputError, require_choice

PARTS = ("representation", "balancer", "selector", "model")


@dataclass(frozen=True, kw_only=True)
class Ensemble:
    """Members that are each fitted inside the fold, on the same segments, and whose margins are added up.

    It is a recipe that a `chestlab.Pipeline` fits. `chestlab.Pipeline.ensemble` makes one of pipelines.

    Parameters
    ----------
    members
        Each is a model, or a mapping with a ``model`` and any of its own ``representation``, ``balancer``
        and ``selector``. The rest are the pipeline's.
    combine
        ``average`` takes the mean of the members' calibrated log-odds. ``stack`` learns a weight for each,
        from their margins on subjects that they were not fitted on.
    """

    members: Sequence[Any]
    combine: str = "average"

    def __post_init__(self) -> None:
        require_choice("model.combine", self.combine, ("average", "stack"))
        if not isinstance(self.members, list | tuple) or len(self.members) < 2:
            raise InputError("model.members must list two or more, such as [mel+cnn,gemaps+logistic].")
        for member in self.parts():
            for group in member:
                require_choice("A part of one of model.members", group, PARTS)
            if member.get("model") is None or isinstance(member["model"], Ensemble):
                raise InputError("Each of model.members needs a model, and one that is not an ensemble.")

    def parts(self) -> list[Mapping[str, Any]]:
        """For each member, the parts that it has of its own."""
        return [member if isinstance(member, Mapping) else {"model": member} for member in self.members]
