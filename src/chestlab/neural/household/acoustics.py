"""The parts from which the simulated sounds are made, at 16 kHz."""

from collections.abc import Iterable

import numpy as np
from scipy import fft
from scipy.signal import fftconvolve

RATE = 16_000
Random = np.random.Generator


def between(random: Random, low: float, high: float) -> float:
    """A number whose logarithm is uniform."""
    return float(np.exp(random.uniform(np.log(low), np.log(high))))


def clock(seconds: float) -> np.ndarray:
    return np.arange(max(2, round(seconds * RATE))) / RATE


def wander(random: Random, count: int, hertz: float) -> np.ndarray:
    """``count`` samples that drift about zero, by about one, and turn ``hertz`` times a second."""
    knots = random.standard_normal(int(count / RATE * hertz) + 2)
    return np.interp(np.arange(count) / RATE * hertz, np.arange(len(knots)), knots)


def levelled(samples: np.ndarray) -> np.ndarray:
    return samples / (np.abs(samples).max() + 1e-12)


def coloured(
    samples: np.ndarray, random: Random, low_hz: float, high_hz: float, *, ripple: float
) -> np.ndarray:
    """Through a soft band-pass with random peaks and dips, whose deviation is ``ripple`` nepers."""
    length = fft.next_fast_len(len(samples), real=True)
    hertz = fft.rfftfreq(length, 1 / RATE) + 1
    knots = np.geomspace(200, RATE / 2 + 200, random.integers(5, 30))
    gain = np.exp(np.interp(hertz + 200, knots, ripple * random.standard_normal(len(knots))))
    gain /= (1 + (low_hz / hertz) ** 2) * (1 + (hertz / high_hz) ** random.uniform(1, 2.5))
    return levelled(fft.irfft(fft.rfft(samples, length) * gain, length)[: len(samples)])


def placed(sounds: Iterable[tuple[float, np.ndarray]]) -> np.ndarray:
    """The sum of sounds, each of which begins at its own time in seconds."""
    starts = [(round(seconds * RATE), sound) for seconds, sound in sounds]
    total = np.zeros(max(start + len(sound) for start, sound in starts))
    for start, sound in starts:
        total[start : start + len(sound)] += sound
    return total


def in_room(samples: np.ndarray, random: Random) -> np.ndarray:
    """With the echoes of a room, from a dead one to a stairwell. High sounds die away sooner."""
    reverberation = between(random, 0.08, 1.0)
    time = clock(0.7 * reverberation)
    noise, decay = random.standard_normal(len(time)), np.exp(-6.9 * time / reverberation)
    echoes = coloured(noise, random, 40, 900, ripple=0.3) * decay + 0.4 * levelled(noise) * decay**1.5
    echoes *= between(random, 0.08, 2.5) / np.linalg.norm(echoes)
    echoes[0] = 1
    return levelled(fftconvolve(samples, echoes))
