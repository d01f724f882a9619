"""The plain form of the hysteresis segmenter: the peer of its benchmark, and the reference of its test."""

import numpy as np

from chestlab.segmenters import Hysteresis


def hysteresis_loop(samples: np.ndarray, settings: Hysteresis) -> list[tuple[float, float]]:
    """The comparator a sample at a time, on samples already at its rate."""
    samples = samples / np.abs(samples).max()
    rms = np.sqrt(np.mean(samples**2))
    high, low, release = (
        settings.high * rms,
        settings.low * rms,
        round(settings.release_seconds * settings.rate),
    )
    spans, start, quiet = [], None, 0
    for index, power in enumerate(samples**2):
        if start is None:
            if power > high:
                start, quiet = index, 0
        else:
            quiet = quiet + 1 if power < low else 0
            if quiet > release:
                spans.append((start, index + 1))
                start = None
    if start is not None:
        spans.append((start, len(samples)))
    shortest = round(settings.min_seconds * settings.rate)
    return [(start / settings.rate, stop / settings.rate) for start, stop in spans if stop - start > shortest]
