"""Simulated sounds that a stethoscope picks up beside the breath, each at an arbitrary level."""

import numpy as np
from scipy.signal import butter, sosfilt


def crackles(random: np.random.Generator, rate: int) -> np.ndarray:
    """A volley of damped oscillations of a few cycles, from coarse at 130 Hz to fine at 750 Hz."""
    seconds, pitch = random.uniform(0.2, 0.9), _log_uniform(random, 130, 750)
    time = np.arange(round(0.05 * rate)) / rate
    sound = np.zeros(round(seconds * rate) + len(time))
    for start in random.integers(len(sound) - len(time), size=random.integers(3, 6 + int(16 * seconds))):
        cycles = time * pitch * _log_uniform(random, 0.7, 1.4)
        # Each deflection is wider than the one before.
        wave = np.sin(2 * np.pi * cycles**0.8) * np.sqrt(cycles) * np.exp(-cycles / random.uniform(0.4, 1.0))
        sound[start : start + len(time)] += wave * _log_uniform(random, 0.3, 1)
    return sound


def wheeze(random: np.random.Generator, rate: int) -> np.ndarray:
    """One to three gliding tones with faint harmonics, from a rhonchus at 90 Hz up to 900 Hz."""
    count, pitch = round(_log_uniform(random, 0.2, 1.5) * rate), _log_uniform(random, 90, 900)
    sound = np.zeros(count)
    for tone in range(random.choice([1, 1, 2, 3])):
        glide = _wander(random, count, 3) * random.uniform(0.02, 0.15) + _wander(random, count, 20) * 0.012
        hertz = pitch * (_log_uniform(random, 0.7, 2) if tone else 1) * np.exp(glide)
        gains = random.uniform(0.05, 0.6) ** np.arange(4)
        sound += _harmonics(hertz, gains, rate) * np.exp(_wander(random, count, 8) * 0.5 - 0.5 * tone)
    return sound * np.hanning(count) ** 0.5


def heartbeats(random: np.random.Generator, rate: int) -> np.ndarray:
    """Six seconds of first and second sounds, at 55 to 130 beats a minute."""
    period, count = 60 / random.uniform(55, 130), 6 * rate
    time, envelope = np.arange(count) / rate, np.zeros(count)
    for delay in (0, 0.33 * np.sqrt(period)):
        since = (time - delay) % period / random.uniform(0.006, 0.018)
        envelope += since * np.exp(-since) * _log_uniform(random, 0.4, 1)
    muffle = butter(2, _log_uniform(random, 70, 300), fs=rate, output="sos")
    return sosfilt(muffle, random.standard_normal(count) * envelope)


def rubs(random: np.random.Generator, rate: int) -> np.ndarray:
    """Two seconds in which the chest piece is knocked or slides up to three times: longer than a crackle."""
    sound = np.zeros(2 * rate)
    for _ in range(random.integers(1, 4)):
        count = round(_log_uniform(random, 0.02, 0.4) * rate)
        envelope = np.exp(-np.linspace(0, 5, count)) if random.random() < 0.5 else np.hanning(count)
        start = random.integers(len(sound) - count)
        sound[start : start + count] += random.standard_normal(count) * envelope * random.uniform(0.3, 1)
    return sound


def voice(random: np.random.Generator, rate: int) -> np.ndarray:
    """A few syllables of someone talking in the room: many harmonics, under two formants."""
    pitch, syllables = _log_uniform(random, 95, 260), []
    for _ in range(random.integers(2, 7)):
        count = round(random.uniform(0.08, 0.3) * rate)
        hertz = pitch * np.exp(_wander(random, count, 3) * 0.12)
        partials = hertz.mean() * np.arange(1, 16)
        formants = random.uniform([[300], [900]], [[800], [1800]])
        gains = (1 / (1 + np.square((partials - formants) / 150))).sum(axis=0) + 0.1
        vowel = _harmonics(hertz, gains, rate) + 0.15 * random.standard_normal(count)
        syllables += [vowel * np.hanning(count) ** 0.5, np.zeros(round(random.uniform(0, 0.12) * rate))]
    return np.concatenate(syllables)


def hum(random: np.random.Generator, rate: int) -> np.ndarray:
    """A quarter of a second of a machine's steady tones, from the mains at 50 Hz upwards."""
    hertz = np.full(rate // 4, _log_uniform(random, 50, 1000))
    return _harmonics(hertz, random.random(6) ** 3, rate)


def _harmonics(hertz: np.ndarray, gains: np.ndarray, rate: int) -> np.ndarray:
    numbers = np.arange(1, len(gains) + 1)
    phases = (2 * np.pi * np.cumsum(hertz) / rate).astype(np.float32)
    return (gains * (numbers * hertz.max() < rate / 2)) @ np.sin(np.outer(numbers.astype(np.float32), phases))


def _wander(random: np.random.Generator, count: int, turns: int) -> np.ndarray:
    return np.interp(np.linspace(0, turns - 1, count), np.arange(turns), random.standard_normal(turns))


def _log_uniform(random: np.random.Generator, low: float, high: float) -> float:
    return float(np.exp(random.uniform(np.log(low), np.log(high))))
