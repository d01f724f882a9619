"""Giving features the kind, length and scale that a model takes."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, cast

import numpy as np

from chestlab.kinds import Clip, Deferred, Features, ImageStack, Kind

HELD_BYTES = 80 * 2**20  # reading each batch from the cache about doubles the time of an epoch

# Kinds that each kind converts to without inventing an axis of time.
CONVERSIONS: dict[Kind, tuple[Kind, ...]] = {
    "vector": ("vector",),
    "sequence": ("sequence", "image", "vector"),
    "image": ("image", "sequence", "vector"),
}


@dataclass(frozen=True)
class Bundled:
    """One clip's features in each representation of an ensemble. To NumPy, they are one vector."""

    parts: Sequence[np.ndarray]

    def __array__(self, dtype: Any = None, copy: bool | None = None) -> np.ndarray:
        return np.concatenate([convert(part, "vector") for part in self.parts], dtype=dtype)


def convert(features: np.ndarray, kind: Kind) -> np.ndarray:
    """One clip's features as ``kind``. A vector holds each row's mean over time, then its deviation."""
    if kind == "bundle" or features.ndim == 1:
        return features
    if kind == "image":
        return features if features.ndim == 3 else features[np.newaxis]
    rows = features.reshape(-1, features.shape[-1])
    return rows if kind == "sequence" else np.concatenate([rows.mean(axis=1), rows.std(axis=1)])


def duration_bounds(durations: np.ndarray) -> tuple[float, float]:
    """The 2.5% and 97.5% bounds: of a fitted normal if D'Agostino-Pearson allows one, else of the sample."""
    from scipy import stats  # slow to import, and scoring does not need it

    testable = len(durations) >= 20 and np.ptp(durations) > 1e-6
    if testable and stats.normaltest(durations).pvalue > 0.05:
        low, high = stats.norm.interval(0.95, durations.mean(), durations.std(ddof=1))
    else:
        low, high = np.quantile(durations, [0.025, 0.975])
    return max(0.0, float(low)), float(high)


def clip_frames(frames: np.ndarray, durations: np.ndarray, max_seconds: float) -> int:
    """The frames in the longest usual segment: ``ceil(longest * frames a second) + 1``."""
    if np.ptp(frames) == 0:
        return int(frames[0])  # fixed windows, or an image of fixed size
    longest = min(duration_bounds(durations)[1], max_seconds)
    # A centred transform gives 1 + floor(duration * rate / hop) frames: half a frame over, on average.
    frames_a_second = (frames - 0.5).sum() / durations.sum()
    return math.ceil(longest * frames_a_second) + 1


@dataclass(frozen=True)
class Scaler:
    """Standardises each value or row, and crops images or pads them on the right with zeros."""

    mean: np.ndarray
    scale: np.ndarray
    frames: int | None = None  # of images only
    summarised: bool = False  # its vectors are rows' means and then deviations, as `convert` gives

    @classmethod
    def fit(cls, features: Sequence[Clip], durations: np.ndarray, max_seconds: float) -> "Scaler":
        frames, dimensions = None, np.ndim(features[0])
        if dimensions == 1:
            table = np.array(features, dtype=np.float64)
            mean, deviation = table.mean(axis=0), table.std(axis=0)
        else:
            lengths = np.array([np.shape(clip)[-1] for clip in features])
            total = lengths.sum()
            mean = sum(np.sum(clip, axis=-1, keepdims=True, dtype=np.float64) for clip in features) / total
            squares = sum(np.square(np.asarray(clip) - mean).sum(axis=-1, keepdims=True) for clip in features)
            deviation = np.sqrt(squares / total)
            if dimensions == 3:
                frames = clip_frames(lengths, durations, max_seconds)
        varies = deviation > 1e-7 * np.abs(mean)  # anything less is float32 rounding
        return cls(mean, np.where(varies, deviation, 1.0), frames)

    def without_scaling(self) -> "Scaler":
        """One that only crops and pads."""
        return replace(self, mean=np.zeros_like(self.mean), scale=np.ones_like(self.scale))

    def transform(self, clip: Clip) -> np.ndarray:
        if self.summarised:  # a constant row's deviation is rounding noise, on which trees would split
            means, deviations = np.split(np.asarray(clip), 2)
            clip = np.concatenate([means, deviations * (deviations > 2e-6 * np.abs(means))])
        scaled = ((np.asarray(clip)[..., : self.frames] - self.mean) / self.scale).astype(np.float32)
        if self.frames is None:
            return scaled
        return np.pad(scaled, [(0, 0), (0, 0), (0, self.frames - scaled.shape[-1])])

    def transform_all(self, features: Sequence[Clip]) -> Features:
        """Too many images to hold stay in the cache, until a network asks for a batch."""
        if isinstance(features[0], Bundled):
            return cast("list[np.ndarray]", list(features))  # for a committee, whose members scale their own
        if (
            isinstance(features[0], Deferred)
            and len(features) * self.transform(features[0]).nbytes > HELD_BYTES
        ):
            return ImageStack([Deferred(partial(self.transform, clip)) for clip in features])
        scaled = [self.transform(clip) for clip in features]
        return scaled if scaled[0].ndim == 2 else np.stack(scaled)
