"""Simulated knocks, slams, drops, keys, typing, drawers, paper, claps and rings."""

import numpy as np
from scipy.signal import fftconvolve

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


def knocks(random: Random) -> np.ndarray:
    blow = _impact(random, between(random, 50, 250), between(random, 300, 3000), between(random, 0.005, 0.05))
    pauses = between(random, 0.09, 0.35) * random.lognormal(0, 0.12, random.integers(1, 7))
    return placed((start, blow * random.lognormal(0, 0.3)) for start in np.cumsum(pauses) - pauses[0])


def slam(random: Random) -> np.ndarray:
    """A door: its latch, the blow, and whatever rattles afterwards."""
    lead = random.choice([0, random.uniform(0.02, 0.3)])
    blow = _impact(random, between(random, 30, 200), between(random, 200, 5000), between(random, 0.02, 0.14))
    starts = np.maximum(lead + random.uniform(-0.3, 0.3, random.integers(0, 5)), 0)
    rattles = [
        (start, between(random, 0.03, 1) * _impact(random, 200, 5000, between(random, 0.005, 0.06)))
        for start in starts
    ]
    return placed([(lead, blow), *rattles])


def drop(random: Random) -> np.ndarray:
    """Something that bounces, ever sooner and more softly."""
    low = between(random, 80, 2000)
    blow = _impact(random, low, min(low * between(random, 2, 20), 7500), between(random, 0.005, 0.15))
    bounces = random.uniform(0.4, 0.85) ** np.arange(random.integers(1, 9))
    starts = (np.cumsum(bounces) - 1) * between(random, 0.04, 0.3)
    return placed((start, blow * strength) for start, strength in zip(starts, bounces, strict=True))


def keys(random: Random) -> np.ndarray:
    """Keys, coins or cutlery, which land on a table or are shaken."""
    spread, parts = between(random, 0.03, 0.3), []
    for _ in range(3):
        chink = _impact(random, between(random, 500, 4000), 7900, between(random, 0.005, 0.06))
        starts = random.exponential(spread, random.integers(2, 12)).clip(max=1.2)
        parts += [(start, chink * random.lognormal(-0.7 * start / spread, 0.6)) for start in starts]
    table = _impact(random, between(random, 60, 400), between(random, 500, 4000), between(random, 0.01, 0.08))
    return placed([(random.uniform(0, 0.05), table * between(random, 0.1, 5)), *parts])


def typing(random: Random) -> np.ndarray:
    """Also footsteps and a clock, at its slowest."""
    low, pause = between(random, 60, 1000), between(random, 0.04, 0.4)
    clicks = [
        _impact(random, low, between(random, 1500, 7500), between(random, 0.003, 0.03)) for _ in range(3)
    ]
    starts = np.cumsum(random.gamma(3, pause / 3, round(random.uniform(0.8, 2) / pause)))
    return placed(
        (start - starts[0], clicks[random.integers(3)] * random.lognormal(0, 0.6)) for start in starts
    )


def drawer(random: Random) -> np.ndarray:
    """A drawer or a chair that scrapes along, and often meets a stop."""
    slide = _friction(random, random.uniform(0.2, 0.9), between(random, 50, 400), between(random, 400, 4000))
    stop = _impact(random, 60, between(random, 400, 5000), between(random, 0.01, 0.08))
    return placed([(0, slide), (len(slide) / RATE * random.uniform(0.7, 1), stop * between(random, 0.05, 5))])


def paper(random: Random) -> np.ndarray:
    """A page that is lifted, flaps and settles; or a bag, or cloth."""
    low, high = between(random, 60, 1500), between(random, 2000, 12000)
    rustles = [
        (start, _friction(random, between(random, 0.1, 0.9), low, high) * between(random, 0.1, 1))
        for start in [0, *random.uniform(0, 1, random.integers(0, 4))]
    ]
    flaps = [
        (start, _impact(random, 100, 7000, between(random, 0.004, 0.05), ringing=0) * between(random, 0.1, 2))
        for start in random.uniform(0, 1, random.integers(0, 4))
    ]
    return placed(rustles + flaps)


def claps(random: Random) -> np.ndarray:
    clap = _impact(random, between(random, 300, 1200), between(random, 1200, 6000), 0.008, ringing=0)
    starts = np.arange(random.integers(1, 5)) * random.uniform(0.2, 0.6)
    return placed((start, clap * random.lognormal(0, 0.3)) for start in starts)


def ring(random: Random) -> np.ndarray:
    """A telephone or an alarm: notes in turn, from a sounder or a struck bell."""
    time, pace = clock(random.uniform(0.3, 1.6)), between(random, 2, 30)
    notes = between(random, 300, 2500) * 2 ** random.uniform(0, 0.7, random.integers(1, 5))
    phase = 2 * np.pi * np.cumsum(notes[(time * pace).astype(int) % len(notes)]) / RATE
    overtones = [k for k in range(1, 7) if k * notes.max() < RATE / 2]
    tone = sum(np.sin(k * phase) * random.lognormal(-0.5 * k, 1) for k in overtones)
    return levelled(tone * np.exp(-(time * pace % 1) * random.choice([0, 2, 6])))


def _impact(random: Random, low_hz: float, high_hz: float, decay: float, *, ringing: float = 1) -> np.ndarray:
    """A burst of noise and the modes that it sets ringing. ``decay`` is in seconds."""
    time = clock(6 * decay)
    noise = random.standard_normal(len(time))
    sound = coloured(noise, random, low_hz, high_hz, ripple=0.6) * np.exp(-time / decay)
    sound += between(random, 0.01, 0.7) * levelled(noise) * np.exp(-time / between(random, 0.001, 0.01))
    for _ in range(random.integers(2, 9)):
        mode = np.sin(2 * np.pi * between(random, low_hz, high_hz) * time)
        sound += (
            ringing * between(random, 0.02, 0.6) * mode * np.exp(-time / (decay * random.uniform(0.4, 1.2)))
        )
    return levelled(sound)


def _friction(random: Random, seconds: float, low_hz: float, high_hz: float) -> np.ndarray:
    """Hiss and crackle that swell and fade."""
    count = len(clock(seconds))
    cracks = (random.random(count) < between(random, 15, 600) / RATE) * random.lognormal(0, 1, count)
    grain = fftconvolve(cracks, np.exp(-clock(0.02) / between(random, 0.0005, 0.004)))[:count]
    swell = np.interp(np.linspace(0, 1, count), [0, random.uniform(0.15, 0.95), 1], [0, 1, 0])
    swell = swell ** random.uniform(0.5, 2) * np.exp(0.7 * wander(random, count, between(random, 5, 40)))
    noise = random.standard_normal(count) * (between(random, 0.1, 2) + grain) * swell
    return coloured(noise, random, low_hz, high_hz, ripple=0.4)
