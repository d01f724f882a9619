"""What else heart_net learns from: adults' recordings, and copies with a simulated murmur or noise."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np
from scipy.ndimage import gaussian_filter, gaussian_filter1d

from chestlab.audio import Event
from chestlab.neural.crops import Example, summed
from chestlab.neural.examples import repaced
from chestlab.neural.frames import CYCLE, FRAMES_PER_SECOND, centred, frame_states

_S1, _SYSTOLE, _S2, _DIASTOLE = range(4)
_SILENCE = 1e-6


def adult_examples(frames: np.ndarray, events: Sequence[Event], random: np.random.Generator) -> list[Example]:
    """A recording as it is, and copies with a murmur, with noise, and with an uneven or a quick pulse."""
    states = frame_states(events, CYCLE, len(frames))
    weight = float(np.sqrt((states >= 0).sum()))
    slow = repaced(states, random.uniform(0.9, 1.15), random.uniform(1.0, 1.5), random)
    quick = repaced(states, random.uniform(0.75, 1.0), random.uniform(0.4, 0.8), random, unevenness=0.3)
    copies = [(frames[slow], states[slow]), (frames[quick], states[quick])]
    copies += [
        (with_murmur(sound, timing, random), timing)
        for sound, timing in ((frames, states), copies[random.integers(2)])
    ]
    copies += [(with_noise(frames, random), states) for _ in range(2)]
    return [
        Example(centred(frames), states, 1.2 * weight),
        *(Example(centred(changed), labels, weight / 4) for changed, labels in copies),
    ]


def with_murmur(frames: np.ndarray, states: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Add a systolic murmur that may bury S1 and S2, and to one recording in five a diastolic one too."""
    loudness = np.zeros(len(frames))
    edges = np.flatnonzero(np.diff(states)) + 1
    early, late, peak = random.uniform(-5, 2), random.uniform(-2, 5), random.uniform(0.3, 0.7)
    sharpness, diastolic = random.uniform(0.3, 3), random.choice([0, random.uniform(0.05, 0.6)], p=[0.8, 0.2])
    for first, stop in pairwise(edges):
        if states[first] == _SYSTOLE:
            rows = np.arange(max(0, round(first + early)), min(len(frames), round(stop + late)))
            shape = np.interp(np.linspace(0, 1, len(rows)), [0, peak, 1], [0.15, 1, 0.15]) ** sharpness
            loudness[rows] += shape * random.lognormal(0, 0.3)
        elif states[first] == _DIASTOLE:
            loudness[first:stop] += diastolic * np.exp(-5 * np.linspace(0, 1, stop - first))
    return _with_sound(frames, loudness, random.uniform(0.6, 2.6), random)


def with_noise(frames: np.ndarray, random: np.random.Generator) -> np.ndarray:
    """Add breathing, the clicks and rubs of a moving stethoscope, and steady noise, each in its own band."""
    seconds = np.arange(len(frames)) / FRAMES_PER_SECOND
    breathing = np.sin(2 * np.pi * (seconds / random.uniform(2, 5) + random.random())).clip(0) ** 2
    clicks = (random.random(len(frames)) < random.uniform(0.005, 0.05)) * random.lognormal(0, 1, len(frames))
    swell = gaussian_filter1d(random.standard_normal(len(frames)), random.uniform(3, 15))
    rubs = (swell / swell.std() - 1.2).clip(0) * random.lognormal(0, 1, len(frames))
    for loudness, loudest in ((breathing, 1.8), (gaussian_filter1d(clicks, 0.6), 1.8), (rubs, 2.0), (1, 1.2)):
        if random.random() < 0.6:
            frames = _with_sound(
                frames, loudness * np.ones(len(frames)), random.uniform(0.3, loudest), random
            )
    return frames


def _with_sound(
    frames: np.ndarray, loudness: np.ndarray, bels: float, random: np.random.Generator
) -> np.ndarray:
    """``bels`` is how far its loudest band rises over that band's usual level, where ``loudness`` is 1."""
    bands = np.linspace(0, 1, frames.shape[1])
    colour = bels - ((bands - random.uniform(0.05, 0.5)) / random.uniform(0.15, 0.6)) ** 2
    grain = gaussian_filter(random.exponential(size=frames.shape), 0.5) * loudness[:, None]
    return summed(frames, np.median(frames, axis=0) + colour + np.log10(grain + _SILENCE)).astype(np.float32)
