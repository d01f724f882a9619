"""Training batches for the frame classifier: random crops of log-mel frames, each changed a little."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import torch

from chestlab.neural.frames import UNLABELLED
from chestlab.neural.training import Batch


class Example(NamedTuple):
    """A recording's ``(frames, bands)`` of log10 power, each frame's state, and how often it is drawn."""

    frames: np.ndarray
    states: np.ndarray
    weight: float = 1.0


@dataclass(frozen=True, kw_only=True)
class Variation:
    """How far a crop may differ from its recording. Levels are in bels (10 dB), as the frames are.

    Parameters
    ----------
    speed, pitch, contrast
        The ranges of factors on the pace, on the frequency axis, and on the spread of levels.
    colour
        The deviation of a smooth random gain over frequency.
    backdrop
        The range of levels at which a backdrop is added to half of the crops.
    narrow
        The share of crops that lose their upper bands, as on a telephone or a filtered stethoscope.
    mask
        The most neighbouring bands that are flattened, as a share of all.
    centre
        Subtract each band's mean, for a network whose input is `frames.centred`.
    """

    speed: tuple[float, float] = (0.85, 1.18)
    pitch: tuple[float, float] = (0.88, 1.14)
    contrast: tuple[float, float] = (0.85, 1.18)
    colour: float = 0.4
    backdrop: tuple[float, float] = (-4.0, -1.0)
    narrow: float = 0.0
    mask: float = 0.2
    centre: bool = False


class Crops:
    """An endless supply of ``(frames, states, index of the example)``, ``steps`` batches to an epoch.

    Crops lie about labelled frames, except for the share ``anywhere``. ``backdrops`` are the frames of
    recordings that hold nothing to find.
    """

    def __init__(
        self,
        examples: Sequence[Example],
        variation: Variation,
        *,
        length: int,
        size: int,
        steps: int,
        seed: int | None,
        anywhere: float = 0.0,
        backdrops: Sequence[np.ndarray] = (),
    ) -> None:
        self.examples, self.variation, self.anywhere = examples, variation, anywhere
        self.length, self.size, self.steps = length, size, steps
        self.random = np.random.default_rng(seed)
        self.labelled = [np.flatnonzero(example.states != UNLABELLED) for example in examples]
        weights = np.array([example.weight for example in examples], float)
        self.chances = weights / weights.sum()
        self.backdrop = np.concatenate(backdrops) if backdrops else None

    def __len__(self) -> int:
        return self.steps

    def __iter__(self) -> Iterator[Batch]:
        for _ in range(self.steps):
            chosen = self.random.choice(len(self.examples), self.size, p=self.chances)
            frames, states = zip(*map(self._crop, chosen), strict=True)
            yield [torch.from_numpy(part) for part in (np.stack(frames), np.stack(states), chosen)]

    def _crop(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        frames, states, _ = self.examples[index]
        labelled, last = self.labelled[index], len(frames) - 1
        times = np.arange(self.length) * self._factor(self.variation.speed)
        on_label = len(labelled) and self.random.random() >= self.anywhere
        middle = self.random.choice(labelled) if on_label else self.random.uniform(0, last)
        times += np.clip(middle - times[-1] / 2, 0, max(0, last - times[-1]))
        # A short recording is continued by its mirror image, which has no labels.
        beyond = times > last
        times = last - np.abs(times % max(2 * last, 1) - last)
        states = np.where(beyond, UNLABELLED, states[np.rint(times).astype(int)])
        return self._vary(_interpolate(frames, times)), states

    def _vary(self, crop: np.ndarray) -> np.ndarray:
        random, variation, bands = self.random, self.variation, crop.shape[1]
        crop = _interpolate(crop.T, np.arange(bands) * self._factor(variation.pitch)).T
        crop = crop + self._curve(bands) * variation.colour
        if self.backdrop is not None and random.random() < 0.5:
            rows = (random.integers(len(self.backdrop)) + np.arange(self.length)) % len(self.backdrop)
            level = random.uniform(*variation.backdrop) + self._curve(bands) * 0.7
            crop = summed(crop, self.backdrop[rows] + level)
        if random.random() < variation.narrow:
            # What a filter leaves of the upper bands sinks under a floor of faint noise.
            loss = np.maximum(np.arange(bands, dtype=np.float32) - random.uniform(0.25, 0.9) * bands, 0)
            floor = random.standard_normal(crop.shape, np.float32) * random.uniform(0, 0.4) - 3
            crop = summed(crop - np.minimum(loss * random.uniform(0.3, 2), 9), floor)
        if variation.centre:
            crop = crop - crop.mean(axis=0)
        first = random.integers(bands)
        masked = slice(first, first + random.integers(int(variation.mask * bands) + 1))
        crop[:, masked] = crop[:, masked].mean(axis=0)
        return (crop * self._factor(variation.contrast)).astype(np.float32)

    def _factor(self, bounds: tuple[float, float]) -> float:
        return float(np.exp(self.random.uniform(*np.log(bounds))))

    def _curve(self, bands: int) -> np.ndarray:
        return _interpolate(self.random.standard_normal((5, 1), np.float32), np.linspace(0, 4, bands))[:, 0]


def summed(first: np.ndarray, second: np.ndarray) -> np.ndarray:
    """The level of two sounds together, in log10 power as they are."""
    return np.log10(_power(first) + _power(second))


def _interpolate(rows: np.ndarray, places: np.ndarray) -> np.ndarray:
    places = np.clip(places, 0, len(rows) - 1)
    below = places.astype(int)
    share = (places - below).astype(np.float32)[:, None]
    return rows[below] * (1 - share) + rows[np.minimum(below + 1, len(rows) - 1)] * share


def _power(level: np.ndarray) -> np.ndarray:
    return np.exp(level * np.float32(np.log(10)))
