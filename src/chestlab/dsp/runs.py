"""Stretches of a signal where a condition holds, as ``(count, 2)`` arrays of start and stop."""

import numpy as np


def runs(mask: np.ndarray) -> np.ndarray:
    """Each run of true values; the stop is exclusive."""
    bounded = np.zeros(len(mask) + 2, bool)
    bounded[1:-1] = mask
    return np.flatnonzero(bounded[1:] != bounded[:-1]).reshape(-1, 2)


def bridged(spans: np.ndarray, gap: float) -> np.ndarray:
    """Ordered spans, joined wherever they are less than ``gap`` apart."""
    if not len(spans):
        return spans
    breaks = np.flatnonzero(spans[1:, 0] - spans[:-1, 1] >= gap)
    return np.column_stack([spans[np.append(0, breaks + 1), 0], spans[np.append(breaks, -1), 1]])


def bridged_runs(mask: np.ndarray, gap: int) -> np.ndarray:
    """``bridged(runs(mask), gap)`` for a mask that flickers, read eight values at a time."""
    if gap <= 14:  # two neighbouring words can hide a gap this long
        return bridged(runs(mask), gap)
    words = np.zeros((len(mask) // 8 + 1, 8), bool)
    words.ravel()[: len(mask)] = mask
    coarse = runs(words.view(np.uint64)[:, 0] != 0)
    spans = 8 * coarse
    spans[:, 0] += words[coarse[:, 0]].argmax(axis=1)
    spans[:, 1] -= words[coarse[:, 1] - 1, ::-1].argmax(axis=1)
    return bridged(spans, gap)


def lasting(spans: np.ndarray, length: float) -> np.ndarray:
    """The spans that are at least this long."""
    return spans[spans[:, 1] - spans[:, 0] >= length]
