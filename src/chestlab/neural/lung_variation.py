"""Changing `lung_mel` frames as another chest, room or stethoscope would. Levels are in bels (10 dB)."""

from collections.abc import Callable
from functools import cache

import numpy as np
from scipy.ndimage import uniform_filter1d

from chestlab.dsp import lung_sounds
from chestlab.neural.lung_frames import FINE, PEAKS, RATE, ROWS, TROUGHS, lung_power, row_places

_PLACES = row_places()
_KNOTS = np.array([np.interp(_PLACES, np.linspace(0, 1, 5), knot) for knot in np.eye(5)], np.float32)
# Takes the fine rows to a smooth spectrum at every row's frequency.
_NEARBY = np.exp(-np.square((_PLACES[FINE, None] - _PLACES) / 0.1)).astype(np.float32)
_NEARBY /= _NEARBY.sum(axis=0)

Sound = Callable[[np.random.Generator, int], np.ndarray]


class LungVariation:
    """Sounds are added as power, which is what the sum of their waveforms has on average.

    ``interference`` is the share of clips that get each of heart sounds and hiss. Half as many get rubs or a
    voice, and a third as many a hum.
    """

    def __init__(self, random: np.random.Generator, *, interference: float) -> None:
        self.random, self.interference = random, interference
        self.hiss = lung_power(random.standard_normal(30 * RATE, np.float32))

    def __call__(self, frames: np.ndarray, *, adventitious: bool = False) -> np.ndarray:
        """A varied copy of ``(frames, ROWS)``; if ``adventitious``, with simulated crackles or a wheeze."""
        random = self.random
        if random.random() < 0.6:  # not all, since it also smooths the grain
            frames = frames @ pitch_shift(int(random.integers(-20, 21)))
        power = np.exp(frames * np.float32(np.log(10)))
        if adventitious:
            sound, least = (lung_sounds.crackles, 1.4) if random.random() < 0.5 else (lung_sounds.wheeze, 1.0)
            breath = power[:, FINE].mean(axis=0) @ _NEARBY
            self._add(power, sound, breath * 10 ** random.uniform(least, least + 1.2))
        frames = np.log10(self._interfere(power))
        # A quieter or noisier device stretches the slow swell of the breath, and leaves its grain.
        swell = uniform_filter1d(frames[:, FINE] @ _NEARBY, 9, axis=0)
        frames += swell * (random.uniform(-0.25, 0.3) + self._curve(0.15))
        return frames + (random.normal(0, 0.15) + self._curve(0.15))

    def _interfere(self, power: np.ndarray) -> np.ndarray:
        random = self.random
        heart, rubs, voice, hum, hiss = random.random(5) < self.interference / np.array([1, 2, 2, 3, 1])
        if heart:
            self._add(power, lung_sounds.heartbeats, 10 ** random.uniform(0.7, 3))
        if rubs:
            self._add(power, lung_sounds.rubs, 10 ** (random.uniform(1, 3.5) + self._curve(0.5)))
        if voice:
            self._add(power, lung_sounds.voice, 10 ** (random.uniform(0.7, 3.5) + self._curve(0.4)))
        if hum:
            power += _simulated(lung_sounds.hum, random.integers(100))[5] * 10 ** random.uniform(0, 1.2)
        if hiss:
            level = 10 ** (random.uniform(-1, 0.2) + self._curve(0.5))
            rows = (random.integers(len(self.hiss)) + np.arange(len(power))) % len(self.hiss)
            power = (power + self.hiss[rows] * level) / (1 + level)  # as equalising would leave it
        return power

    def _add(self, power: np.ndarray, sound: Sound, gain: np.ndarray | float) -> None:
        """The shorter of the two lies anywhere within the longer."""
        added = _simulated(sound, self.random.integers(1000))
        start, length = self.random.integers(abs(len(power) - len(added)) + 1), min(len(power), len(added))
        if len(added) < len(power):
            power[start : start + length] += added * gain
        else:
            power += added[start : start + length] * gain

    def _curve(self, deviation: float) -> np.ndarray:
        return self.random.standard_normal(len(_KNOTS), np.float32) @ _KNOTS * deviation


@cache
def _simulated(sound: Sound, seed: int) -> np.ndarray:
    """Its frames of power, with their peak at 1."""
    power = lung_power(sound(np.random.default_rng(seed), RATE).astype(np.float32))
    return power / power.max()


@cache
def pitch_shift(percent: int) -> np.ndarray:
    """A matrix that moves each kind of row along the frequency axis."""
    matrix = np.zeros((ROWS, ROWS), np.float32)
    for rows in (FINE, PEAKS, TROUGHS):
        places = _PLACES[rows]
        # 0 Hz lies at about -0.1.
        sources = np.clip((places + 0.1) * np.exp(-percent / 100) - 0.1, places[0], places[-1])
        matrix[rows, rows] = np.maximum(1 - np.abs(places[:, None] - sources) / (places[1] - places[0]), 0)
    return matrix
