"""Tying a fitted screener to the pretrained weights that its features came from."""

from dataclasses import replace
from typing import Any

from chestlab.representations.base import Pinning
from chestlab.representations.bundle import Bundle
from chestlab.representations.joined import Joined
from chestlab.representations.normalised import Normalised


def pinned(representation: Any) -> Any:
    """A copy in which each `Pinning` part refuses any weights but today's."""
    if isinstance(representation, Bundle | Joined):
        return replace(representation, parts=[pinned(part) for part in representation.parts])
    if isinstance(representation, Normalised):
        return replace(representation, representation=pinned(representation.representation))
    return representation.pinned() if isinstance(representation, Pinning) else representation
