"""Simulated speech, laughter and throat clearing: pulses and breath, through the resonances of a mouth."""

import numpy as np
from scipy import fft

from chestlab.neural.household.acoustics import (
    RATE,
    Random,
    between,
    clock,
    coloured,
    levelled,
    placed,
    wander,
)


def speech(random: Random) -> np.ndarray:
    pitch, start, parts = between(random, 85, 280), 0.0, []
    for _ in range(random.integers(1, 8)):
        if random.random() < 0.5:
            hiss = random.standard_normal(len(clock(between(random, 0.015, 0.14))))
            hiss = coloured(hiss, random, between(random, 1000, 5000), 7000, ripple=0.6) * np.hanning(
                len(hiss)
            )
            parts.append((start, hiss * between(random, 0.05, 0.6)))
            start += 0.8 * len(hiss) / RATE
        seconds = between(random, 0.07, 0.35)
        source = _glottis(random, seconds, pitch * random.lognormal(0, 0.12), breath=0.05, roughness=0.01)
        glide = np.linspace(0, 1, len(source))
        vowel = _mouth(source, _vowel(random)) * glide + _mouth(source, _vowel(random)) * (1 - glide)
        parts.append((start, vowel * _swell(random, len(vowel)) * random.lognormal(0, 0.4)))
        start += seconds * random.uniform(0.8, 1.4)
    return placed(parts)


def laughter(random: Random) -> np.ndarray:
    """A run of short calls on one vowel, which sink in pitch and strength, with breath between them."""
    pitch, vowel, pause = between(random, 110, 480), _vowel(random), random.uniform(0.13, 0.27)
    breath, sigh, fading = between(random, 0.05, 2), between(random, 0.02, 0.5), random.uniform(0.72, 1.03)
    start, parts = 0.0, []
    for call in range(random.integers(3, 11)):
        seconds = pause * random.uniform(0.3, 0.7) * (1 if call else random.uniform(1, 2.5))
        source = _glottis(random, seconds, pitch * 0.97**call, breath=breath, roughness=0.03)
        air = _mouth(random.standard_normal(len(clock(pause + seconds / 2))), vowel)
        strength = fading**call * random.lognormal(0, 0.25)
        parts.append((start, sigh * strength * air * _swell(random, len(air))))
        parts.append((start + 0.3 * pause, strength * _mouth(source, vowel) * _swell(random, len(source))))
        start += max(pause, 1.3 * seconds) * random.lognormal(0, 0.08)
    return placed(parts)


def throat_clearing(random: Random) -> np.ndarray:
    """One to three rough grunts, with the mouth nearly shut and without a cough's burst of air."""
    pitch, start, parts = between(random, 80, 260), 0.0, []
    for _ in range(random.integers(1, 4)):
        seconds = between(random, 0.09, 0.4)
        source = _glottis(
            random, seconds, pitch, breath=between(random, 0.1, 1.5), roughness=between(random, 0.02, 0.3)
        )
        source *= np.exp(random.uniform(0.1, 0.8) * wander(random, len(source), between(random, 25, 90)))
        grunt = _mouth(source, _vowel(random) * [random.uniform(0.5, 1), 1, 1, 1, 1])
        grunt = coloured(grunt, random, 60, between(random, 300, 3000), ripple=0.4)
        parts.append((start, grunt * _swell(random, len(grunt)) * random.lognormal(0, 0.4)))
        start += seconds + random.uniform(-0.02, 0.12)
    return placed(parts)


def _glottis(random: Random, seconds: float, pitch: float, *, breath: float, roughness: float) -> np.ndarray:
    count = len(clock(seconds))
    hertz = pitch * np.exp(0.1 * wander(random, count, 8) + roughness * wander(random, count, pitch))
    pulses = np.diff(np.floor(np.cumsum(hertz) / RATE), prepend=0)
    voice = coloured(pulses, random, 50, between(random, 400, 3000), ripple=0.2)
    return voice / (voice.std() + 1e-9) + 0.5 * breath * random.standard_normal(count)


def _vowel(random: Random) -> np.ndarray:
    """Five formants, in Hz."""
    return random.uniform([280, 900, 2200, 3200, 4200], [950, 2200, 3100, 4100, 6000])


def _mouth(source: np.ndarray, formants: np.ndarray) -> np.ndarray:
    length = fft.next_fast_len(len(source), real=True)
    hertz, centres = fft.rfftfreq(length, 1 / RATE), formants[:, None]
    peaks = 0.6 ** np.arange(5)[:, None] / np.hypot(1, (hertz - centres) / (40 + 0.03 * centres))
    return levelled(fft.irfft(fft.rfft(source, length) * peaks.sum(axis=0), length)[: len(source)])


def _swell(random: Random, count: int) -> np.ndarray:
    return np.interp(np.linspace(0, 1, count), [0, random.uniform(0.15, 0.45), 0.65, 1], [0, 1, 0.8, 0])
