"""Finding recordings that hold the same sound."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from chestlab.audio.fingerprint import LANDMARK
from chestlab.audio.matching import matches
from chestlab.screener.properties import AudioProperties

_PADDING_SECONDS = 0.5  # more than an encoder adds


class Link(NamedTuple):
    """Two files with one sound. It is an ``excerpt`` if either holds more than they share."""

    first: int
    second: int
    excerpt: bool = False


def links(files: Sequence[AudioProperties]) -> list[Link]:
    """Files that share sound, if perhaps cut, re-encoded, resampled or at another gain.

    Not every pair of a sound's copies is listed, so take the connected groups.
    """
    first: dict[str, int] = {}
    found = [
        Link(original, index)
        for index, file in enumerate(files)
        if file.status == "ok" and (original := first.setdefault(file.digest, index)) != index
    ]
    distinct = list(first.values())
    for match in matches([np.frombuffer(files[index].fingerprint, LANDMARK) for index in distinct]):
        i, j, delay = distinct[match.first], distinct[match.second], match.delay_ms / 1000
        shared = min(files[i].duration, delay + files[j].duration) - max(delay, 0)
        found.append(Link(i, j, max(files[i].duration, files[j].duration) - shared > _PADDING_SECONDS))
    return sorted(found)


def similar_pairs(files: Sequence[AudioProperties]) -> list[tuple[int, int]]:
    """The pairs ``i < j`` of `links`."""
    return [(link.first, link.second) for link in links(files)]
