"""The sounds that the simulated heart and breath datasets are made of."""

import numpy as np

from chestlab.audio import Event

RATE = 4000


def band_noise(length: int, low_hz: float, high_hz: float, rng: np.random.Generator) -> np.ndarray:
    """Noise of unit deviation that falls by 12 dB an octave under the band and by 18 above it."""
    hertz = np.fft.rfftfreq(length, 1 / RATE)
    gains = hertz**2 / (hertz**2 + low_hz**2) / np.sqrt(1 + (hertz / high_hz) ** 6)
    noise = np.fft.irfft(np.fft.rfft(rng.standard_normal(length)) * gains, length)
    return noise / noise.std()


def heart_sounds(
    seconds: float, traits: np.ndarray, rng: np.random.Generator
) -> tuple[np.ndarray, list[Event]]:
    """S1 and a shorter, higher S2, with peaks near 1, and the four states of each cycle.

    Five ``traits`` set the rate, the pitch of each sound, their balance and their length.
    """
    period = 60 / np.clip(80 + 14 * traits[0], 50, 125)
    systole = 0.13 + 0.22 * period  # start to start; it shortens less than diastole as the heart speeds up
    pitches = np.array([48, 68]) * np.exp(0.15 * traits[1:3])
    levels = (1.0, 0.75 * np.exp(0.25 * traits[3]))
    widths = np.array([0.12, 0.095]) * np.exp(0.08 * traits[4])
    samples, events = np.zeros(round(seconds * RATE)), []
    now = rng.uniform(0.05, period / 2)
    while (following := now + period * rng.uniform(0.95, 1.05)) < seconds:
        starts = (now, now + systole, following)
        for index, (sound, pause) in enumerate((("S1", "systole"), ("S2", "diastole"))):
            start, end = starts[index], starts[index] + widths[index]
            thump = levels[index] * rng.uniform(0.85, 1.15) * _thump(widths[index], pitches[index], rng)
            samples[round(start * RATE) :][: len(thump)] += thump
            events += [Event(start, end, sound), Event(end, starts[index + 1], pause)]
        now = following
    return samples, events


def _thump(seconds: float, pitch: float, rng: np.random.Generator) -> np.ndarray:
    length = round(seconds * RATE)
    phase = 2 * np.pi * pitch * rng.uniform(0.92, 1.08) * np.arange(length) / RATE + rng.uniform(0, 2 * np.pi)
    return np.hanning(length) * (0.8 * np.sin(phase) + 0.2 * band_noise(length, pitch, 2.5 * pitch, rng))
