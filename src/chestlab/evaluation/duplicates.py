"""Finding recordings that hold the same sound."""

from collections.abc import Iterator, Sequence

import numpy as np

from chestlab.audio.fingerprint import outlines, similarity
from chestlab.screener.properties import AudioProperties

MIN_SIMILARITY = 0.8
_MIN_OUTLINE_PRODUCT = 0.4
_BLOCK = 256


def similar_pairs(files: Sequence[AudioProperties]) -> list[tuple[int, int]]:
    """Pairs ``i < j`` that are one recording, if perhaps re-encoded, resampled or at another gain.

    Identical sounds are paired with the first of them only, so take the connected groups.
    """
    first: dict[str, int] = {}
    pairs = [
        (original, index)
        for index, file in enumerate(files)
        if file.status == "ok" and (original := first.setdefault(file.digest, index)) != index
    ]
    distinct = sorted((i for i in first.values() if files[i].fingerprint), key=lambda i: files[i].duration)
    for a, b in _candidates([files[index] for index in distinct]):
        i, j = sorted((distinct[a], distinct[b]))
        if similarity(files[i].fingerprint, files[j].fingerprint) >= MIN_SIMILARITY:
            pairs.append((i, j))
    return sorted(pairs)


def _candidates(by_duration: Sequence[AudioProperties]) -> Iterator[tuple[int, int]]:
    """Compares a block with the blocks of about its length, so memory does not grow with the pairs."""
    starts = range(0, len(by_duration), _BLOCK)
    blocks = {at: outlines([file.fingerprint for file in by_duration[at : at + _BLOCK]]) for at in starts}
    durations = np.array([file.duration for file in by_duration])
    longest_copy = 1.1 * durations + 1  # encoders pad, and people trim
    for start, block in blocks.items():
        stop = int(np.searchsorted(durations, longest_copy[start + len(block) - 1], side="right"))
        for other in range(start, stop, _BLOCK):
            for a, b in np.argwhere(block @ blocks[other].T >= _MIN_OUTLINE_PRODUCT) + np.array(
                [start, other]
            ):
                if a < b and durations[b] <= longest_copy[a]:
                    yield int(a), int(b)
