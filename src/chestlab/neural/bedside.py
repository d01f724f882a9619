"""What another stethoscope, room or valve would make of a heart's sound.

It works on the ``(frames, bands)`` of `heart_mel`: in their power, sounds add and filters multiply. That is
cheap enough to be drawn afresh for every crop of every batch, which `chestlab.audio.devices` is not.
"""

import numpy as np
from scipy.ndimage import uniform_filter1d

from chestlab.audio import Audio
from chestlab.dsp.runs import runs
from chestlab.neural.frames import CYCLE, UNLABELLED, heart_mel, heart_mel_hertz

SYSTOLE, DIASTOLE = CYCLE.index("systole"), CYCLE.index("diastole")
_HIGH_HZ = 1000.0


class Bedside:
    """A source of simulated sounds and devices, for frames of so many ``bands``."""

    def __init__(self, bands: int, random: np.random.Generator) -> None:
        self.random = random
        self.hertz = heart_mel_hertz(bands)
        white = 10 ** heart_mel(Audio(random.standard_normal(120_000, np.float32), 2000), bands=bands)[2:-2]
        self.white = (white / white.mean(axis=0)).astype(np.float32)

    def noise(self, length: int) -> np.ndarray:
        """Frames of white noise of power 1, which flicker as real ones do."""
        first = self.random.integers(len(self.white) - length)
        return self.white[first : first + length]

    def through_device(self, frames: np.ndarray) -> np.ndarray:
        """One crop with some of: breaths, rubs, ringing, a narrower band, a noisier floor and a dropout."""
        random, length, power = self.random, len(frames), _power(frames)
        floor = np.sort(power[::4], axis=0)[length // 13]  # what a third of the frames stay under
        if random.random() < 0.35:
            level = self._bels(0.0, 1.6) * self._hump(random.uniform(80, 700), 1.2)
            power = power + self._breaths(length) * floor * level * self.noise(length)
        if random.random() < 0.3:
            rubs = np.zeros((length, 1), np.float32)
            for frame in random.integers(length, size=random.integers(7)):
                rubs[frame] = self._bels(0.5, 3)
            power = power + _ringing(rubs, 0.3) * floor * self._colour() * self.noise(length)
        if random.random() < 0.2:
            power = _ringing(power, random.uniform(0.02, 0.2))
        if random.random() < 0.3:
            # A filter alone is undone by centring. What counts is that the bands it stops sink into noise.
            edge, order = (
                (random.uniform(250, 900), 12) if random.random() < 0.7 else (random.uniform(40, 110), -8)
            )
            power = power / (1 + (self.hertz / edge) ** order) + 0.1 * floor * self.noise(length)
        if random.random() < 0.5:
            power = power + floor * self._bels(-1.0, 0.3) * self._colour() * self.noise(length)
        if random.random() < 0.05:
            first = random.integers(length)
            power[first : first + random.integers(3, 40)] *= self._bels(-6, -1)
        return _level(power)

    @staticmethod
    def can_hold_murmur(states: np.ndarray, phase: int) -> bool:
        """Marks must cover the crop, or some of its beats would have the murmur and others not."""
        return bool(np.mean(states == UNLABELLED) < 0.25 and np.sum(states == phase) >= 20)

    def with_murmur(
        self, frames: np.ndarray, states: np.ndarray, phase: int, *, loudest: float = 2.8
    ) -> np.ndarray:
        """One crop with a murmur of one shape and pitch in every marked ``phase``, up to ``loudest`` bels."""
        random, power, envelope = self.random, _power(frames), np.zeros(len(frames), np.float32)
        rumble = phase == DIASTOLE and random.random() < 0.55
        shape = self._shape(phase, rumble)
        for first, stop in runs(states == phase):
            places = (np.arange(stop - first) + 0.5) / (stop - first)
            envelope[first:stop] = np.interp(places, np.linspace(0, 1, len(shape)), shape) * self._bels(
                -0.15, 0.15
            )
        spectrum = self._hump(
            random.uniform(50, 130) if rumble else random.uniform(100, 400), random.uniform(0.4, 0.9)
        )
        # Its level is set against what that phase already holds, so that it is audible on any device.
        usual = np.median(power[states == phase], axis=0)
        level = self._bels(0.9, loudest) * usual * spectrum
        return _level(power + uniform_filter1d(envelope, 2)[:, None] ** 2 * level * self.noise(len(power)))

    def _shape(self, phase: int, rumble: bool) -> np.ndarray:
        """Amplitudes at even steps through the phase."""
        if rumble:  # mitral stenosis: after the valve opens, and again as the atrium contracts
            return np.array([0.1, 1, 0.8, 0.55, 0.45, self.random.uniform(0.2, 1.2)])
        if phase == DIASTOLE:  # aortic regurgitation: dying away from S2
            return np.exp(-np.linspace(0, self.random.uniform(1, 3), 6))
        plateau, diamond, late, early = [1, 1, 1, 1], [0.4, 1, 0.9, 0.2], [0, 0.3, 1, 1], [1, 1, 0.5, 0.1]
        return self.random.choice(np.array([plateau, diamond, late, early]), p=[0.35, 0.35, 0.15, 0.15])

    def _breaths(self, length: int) -> np.ndarray:
        turns = np.arange(length, dtype=np.float32) / self.random.uniform(70, 250) + self.random.random()
        return np.maximum(np.sin(2 * np.pi * turns), 0)[:, None] ** 2

    def _hump(self, hertz: float, octaves: float) -> np.ndarray:
        return np.exp(-(np.log2(self.hertz / hertz) ** 2) / octaves**2)

    def _colour(self) -> np.ndarray:
        knots = self.random.normal(0, 0.4, 5)
        return 10 ** np.interp(self.hertz * 4 / _HIGH_HZ, range(5), knots).astype(np.float32)

    def _bels(self, low: float, high: float) -> float:
        return 10 ** self.random.uniform(low, high)


def _ringing(power: np.ndarray, decay: float) -> np.ndarray:
    """Each frame leaves the share ``decay`` of itself in the next."""
    rung = power.copy()
    for lag in (1, 2, 3):
        rung[lag:] += decay**lag * power[:-lag]
    return rung


def _power(frames: np.ndarray) -> np.ndarray:
    return np.exp(frames.clip(-20, 20) * np.float32(np.log(10)))


def _level(power: np.ndarray) -> np.ndarray:
    return np.log10(power + np.float32(1e-30))
