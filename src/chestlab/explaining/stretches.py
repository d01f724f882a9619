"""Evidence that belongs to a stretch of time, and the curve that such stretches add up to."""

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np


class Stretch(NamedTuple):
    """``evidence`` has a column for each class, and a row for each equal part of the time, in seconds."""

    start: float
    end: float
    evidence: np.ndarray


def added_up(stretches: Iterable[Stretch], edges: np.ndarray, columns: int) -> tuple[np.ndarray, np.ndarray]:
    """The evidence a second between each two edges, and whether any stretch reaches there."""
    amounts, heard = np.zeros((len(edges) - 1, columns)), np.zeros(len(edges) - 1, bool)
    for start, end, evidence in stretches:
        first = max(0, int(np.searchsorted(edges, start, "right")) - 1)
        stop = min(len(amounts), int(np.searchsorted(edges, end)))
        times = np.linspace(start, end, len(evidence) + 1)
        so_far = np.pad(evidence.cumsum(axis=0), [(1, 0), (0, 0)])
        for column in range(columns):
            amounts[first:stop, column] += np.diff(
                np.interp(edges[first : stop + 1], times, so_far[:, column])
            )
        heard[first:stop] = True
    return amounts / np.diff(edges)[:, np.newaxis], heard


def strongest_rows(curve: np.ndarray, heard: np.ndarray) -> tuple[int, int]:
    """The first row and the stop of the run that most exceeds half the peak's height over the median."""
    level = (curve[heard].max() + np.median(curve[heard])) / 2
    rounding = 1e-6 * np.abs(curve).max() + 1e-12  # so that the whole of a level curve is chosen
    gains = curve - level + rounding
    gains[~heard] = -2 * np.abs(gains).sum()
    so_far = np.pad(gains.cumsum(), (1, 0))
    stop = int(np.argmax(so_far - np.minimum.accumulate(so_far)))
    return int(np.argmin(so_far[:stop])), stop
