"""Telling a heart recording that is too noisy to judge, in NumPy.

A corpus has few such recordings, and a network learns them by heart. One measure of noise does better.
"""

import logging
from collections.abc import Sequence
from typing import TypedDict

import numpy as np
from scipy.special import softmax

from chestlab.neural.frames import CYCLE, heart_mel_hertz

HEART_SOUNDS, DIASTOLE = [CYCLE.index("S1"), CYCLE.index("S2")], CYCLE.index("diastole")
MURMUR_SHARE = 0.5  # a listener in doubt is halfway between hearing a murmur and hearing none
_HEART_HZ, _NOISE_HZ, _OCTAVES = 100.0, 370.0, 0.5


class Unclear(TypedDict):
    """The class's ``place`` among all, and its log-odds against the first, as a line in the noise."""

    place: int
    bands: int
    slope: float
    intercept: float


def place_of_unclear(name: str | None, classes: Sequence[object]) -> int | None:
    if name is None:
        return None
    names = [str(own).casefold() for own in classes]
    if len(names) > 2 and str(name).casefold() in names[1:]:
        return names.index(str(name).casefold(), 1)
    logging.getLogger(__name__).warning(
        f"model.unclear is '{name}', which must be a later one of three or more classes, and they are "
        f"{', '.join(names)}. All are learnt alike. Name another, or set it to null."
    )
    return None


def band_weights(bands: int) -> np.ndarray:
    """``(bands, 2)``: for the level where heart sounds lie, and where noise would hide a murmur."""
    octaves = np.log2(heart_mel_hertz(bands)[:, None] / [_HEART_HZ, _NOISE_HZ])
    return softmax(-np.square(octaves / _OCTAVES), axis=0)


def noise_shares(frames: np.ndarray, state_logits: np.ndarray) -> np.ndarray:
    """Each frame's share of the bels by which the noise of diastole stands over the heart sounds."""
    levels = frames @ band_weights(frames.shape[1])
    heart, noise = (levels - levels[:, 0].mean()).T
    states = softmax(state_logits.astype(np.float64), axis=1)
    in_sounds, in_diastole = states[:, HEART_SOUNDS].sum(axis=1), states[:, DIASTOLE]
    return np.asarray(noise * in_diastole / in_diastole.sum() - heart * in_sounds / in_sounds.sum())


def fit_unclear(noise: np.ndarray, is_unclear: np.ndarray, *, place: int, bands: int) -> Unclear:
    """``noise`` has a value for each recording that is unclear or of the first class."""
    from sklearn.linear_model import LogisticRegression  # slow to import, and scoring does without

    line = LogisticRegression(class_weight="balanced").fit(noise[:, None], is_unclear)
    return Unclear(place=place, bands=bands, slope=line.coef_.item(), intercept=line.intercept_.item())


def mean_unclear(lines: Sequence[Unclear]) -> Unclear | None:
    if not lines:
        return None
    slope, intercept = np.mean([(line["slope"], line["intercept"]) for line in lines], axis=0).tolist()
    return {**lines[0], "slope": slope, "intercept": intercept}


def with_unclear(shares: np.ndarray, noise: np.ndarray, unclear: Unclear) -> np.ndarray:
    """``(frames, classes)``, from the frames' shares of the other classes' margins and of the noise."""
    logits = np.pad(shares, [(0, 0), (1, 0)]) if shares.shape[1] == 1 else shares - shares[:, :1]
    own = unclear["slope"] * noise + unclear["intercept"] / len(noise)
    return np.insert(logits, unclear["place"], own + MURMUR_SHARE * logits[:, 1:].mean(axis=1), axis=1)
