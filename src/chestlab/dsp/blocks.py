"""Cutting a long signal into blocks, so that memory does not grow with its length."""

from collections.abc import Iterator

import numpy as np


def blocks(samples: np.ndarray, length: int, margin: int) -> Iterator[tuple[np.ndarray, slice]]:
    """Each block with up to ``margin`` samples of context on both sides, and its own part of that."""
    for start in range(0, len(samples), length):
        first = max(0, start - margin)
        yield samples[first : start + length + margin], slice(start - first, start - first + length)
