"""Simulated recordings that hold no heartbeat: noise, breathing, thuds and tones."""

import numpy as np

from chestlab.audio import Audio
from chestlab.neural.household.acoustics import between

_RATE, _SECONDS = 2000, 8
_TIMES = np.arange(_RATE * _SECONDS) / _RATE


def without_heart(random: np.random.Generator) -> Audio:
    """One kind of sound or two, over a floor of noise or over digital silence; or a chest with no beat."""
    if random.random() < 0.45:
        floor = _steady(random)
        sound = _breathing(random) * between(random, 0.5, 10) * (random.random() < 0.8)
        for _ in range(random.integers(1, 4)):  # the stethoscope rubs, and muscles rumble
            sound += _peak_of_one(_thuds(random, pattern="random", longest=0.02)) * between(random, 2, 40)
        return Audio((0.3 * _peak_of_one(sound + floor)).astype(np.float32), _RATE)
    makers = np.array([_steady, _breathing, _thuds, _tones])
    kinds = random.choice(makers, 1 + (random.random() < 0.25), p=[0.1, 0.25, 0.5, 0.15])
    sound = sum(_peak_of_one(kind(random)) * random.uniform(0.3, 1) for kind in kinds)
    floor = _steady(random) * 10 ** random.uniform(-4, -1.3) * (random.random() < 0.9)
    return Audio((0.3 * (sound + floor)).astype(np.float32), _RATE)


def _steady(random: np.random.Generator, low: float | None = None, high: float | None = None) -> np.ndarray:
    low, high = low or between(random, 5, 200), high or between(random, 40, 2000)
    hertz = np.fft.rfftfreq(len(_TIMES), 1 / _RATE)
    gains = hertz**2 / (hertz**2 + low**2) / (1 + (hertz / high) ** random.uniform(1, 4))
    noise = np.fft.irfft(np.fft.rfft(random.standard_normal(len(_TIMES))) * gains)
    return noise / noise.std()


def _breathing(random: np.random.Generator) -> np.ndarray:
    turns = _TIMES / between(random, 1.1, 5) + 0.08 * np.sin(_TIMES + random.uniform(0, 7))
    flow = np.sin(2 * np.pi * (turns + random.random()))
    loudness = np.abs(flow) ** random.uniform(0.5, 3) * np.where(flow > 0, 1, random.uniform(0.1, 1))
    sound = _steady(random, between(random, 30, 200), between(random, 150, 900))
    if random.random() < 0.4:  # crackles
        clicks = (random.random(len(_TIMES)) < between(random, 3, 40) / _RATE) * random.normal(
            0, 12, len(_TIMES)
        )
        sound += np.convolve(clicks, _ring(random, between(random, 0.002, 0.01), (100, 600)))[: len(_TIMES)]
    if random.random() < 0.3:  # a wheeze
        sound += (
            random.uniform(1, 6) * _voiced(between(random, 80, 600) * (1 + 0.15 * flow), random) * (flow < 0)
        )
    return sound * loudness


def _thuds(random: np.random.Generator, pattern: str = "", longest: float = 0.1) -> np.ndarray:
    """Knocks in bouts, typing, slams or steps. What repeats at a heart's pace is sharper than a heart."""
    pattern = pattern or random.choice(["bouts", "random", "steady"], p=[0.6, 0.2, 0.2])
    if pattern == "bouts":
        bout = np.arange(random.integers(1, 7)) * random.uniform(0.11, 0.26)
        onsets = (np.cumsum(bout[-1] + random.uniform(0.5, 2.5, 12))[:, None] - 1 + bout).ravel()
    elif pattern == "random":
        onsets = np.cumsum(random.exponential(between(random, 0.15, 2), 100))
    else:
        onsets = np.arange(0, _SECONDS, random.uniform(0.25, 1.5))
    onsets = onsets[(onsets >= 0) & (onsets < _SECONDS)]
    strikes = np.zeros(len(_TIMES))
    strikes[(onsets * _RATE).astype(int)] = 10 ** random.uniform(
        -1 if pattern == "random" else -0.4, 0, len(onsets)
    )
    pitches = (250, 900) if pattern == "steady" else (35, between(random, 100, 800))
    body = np.sum([_ring(random, between(random, 0.003, longest / 2), pitches) for _ in range(4)], axis=0)
    room = random.standard_normal(len(body)) * np.exp(-_TIMES[: len(body)] / between(random, 0.004, longest))
    response = body + room * between(random, 0.05, 1)
    size = 2 * len(_TIMES)
    return np.fft.irfft(np.fft.rfft(strikes, size) * np.fft.rfft(response, size))[: len(_TIMES)]


def _tones(random: np.random.Generator) -> np.ndarray:
    """Hum, beeps or the like of a voice."""
    wander = np.interp(_TIMES, np.linspace(0, _SECONDS, 30), random.normal(0, 0.15, 30))
    pitch = between(random, 45, 700) * np.exp(wander * (random.random() < 0.5))
    turns = _TIMES / between(random, 0.15, 2) + wander * random.uniform(0, 3)
    on = np.convolve(turns % 1 < random.uniform(0.3, 1.2), np.hanning(random.integers(5, 100)), "same")
    return _voiced(pitch, random) * on


def _voiced(pitch: np.ndarray, random: np.random.Generator) -> np.ndarray:
    phase, fall = 2 * np.pi * np.cumsum(pitch) / _RATE, random.uniform(0, 4)
    return np.sum([np.sin(k * phase) / k**fall * (k * pitch < _RATE / 2) for k in range(1, 7)], axis=0)


def _ring(random: np.random.Generator, seconds: float, pitches: tuple[float, float]) -> np.ndarray:
    times = _TIMES[: _RATE // 2]
    return np.sin(2 * np.pi * between(random, *pitches) * times) * np.exp(-times / seconds)


def _peak_of_one(sound: np.ndarray) -> np.ndarray:
    return sound / (np.abs(sound).max() or 1)
