"""What cough_net and heart_net learn from: annotated frames, hearts at other paces, and noise."""

from collections.abc import Sequence

import numpy as np
from scipy.ndimage import gaussian_filter1d

from chestlab.audio import Audio, Event
from chestlab.neural.crops import Example
from chestlab.neural.frames import CYCLE, centred, frame_at, frame_states, heart_mel

_ONSET_FRAMES = 3
_SYSTOLE, _DIASTOLE, _NO_HEART = 1, 3, 4


def cough_examples(frames: np.ndarray, coughs: Sequence[Event]) -> list[Example]:
    """The states are no cough, a cough's onset, its first half and its second half.

    The onset is what tells one long cough from two that touch.
    """
    states = np.zeros(len(frames), int)
    for cough in coughs:
        first, stop = frame_at(cough.start), frame_at(cough.end)
        states[first:stop] = 2
        states[(first + stop) // 2 : stop] = 3
        states[first : first + _ONSET_FRAMES] = 1
    return [Example(frames, states, 2.0 if coughs else 1.0)]


def heart_examples(frames: np.ndarray, events: Sequence[Event], random: np.random.Generator) -> list[Example]:
    """A recording as it is, two copies slowed to an adult's pace, and one as a racing heart.

    In a racing heart diastole is no longer than systole, so only their sound tells S1 from S2.
    """
    states = frame_states(events, CYCLE, len(frames))
    # Long annotations count for more, but not in proportion, so that short noisy ones are seen too.
    weight = float(np.sqrt((states >= 0).sum()))
    paces = [random.uniform([1.1, 1.2], [2.0, 3.2]) for _ in range(2)]
    even = (states == _SYSTOLE).sum() / max(1, (states == _DIASTOLE).sum())
    paces.append(random.uniform(0.65, 1.0) * np.array([1, even * random.uniform(0.75, 1.2)]))
    changed = [repaced(states, systole, diastole, random) for systole, diastole in paces]
    return [
        Example(centred(frames), states, weight),
        *(Example(centred(frames[rows]), states[rows], weight / 4) for rows in changed),
    ]


def repaced(
    states: np.ndarray,
    systole: float,
    diastole: float,
    random: np.random.Generator,
    *,
    unevenness: float = 0.0,
) -> np.ndarray:
    """The frames to take so that each systole and diastole lasts about that many times as long.

    A gap loses its middle, or is filled by going back and forth over it. Stretching would smooth its
    noise, and the network would learn to know a long gap by that. A diastole varies from beat to beat by
    ``unevenness``, or, if it is lengthened, by an amount drawn at random.
    """
    pieces, unevenness = [], random.choice([0.05, 0.25]) if diastole > 1 else unevenness
    for run in np.split(np.arange(len(states)), np.flatnonzero(np.diff(states)) + 1):
        factors = {_SYSTOLE: systole, _DIASTOLE: diastole * random.lognormal(0, unevenness)}
        length = max(1, round(len(run) * factors.get(states[run[0]], 1)))
        if length <= len(run):
            pieces += [run[: length // 2], run[length // 2 - length :]]
        else:
            head, middle, tail = np.split(run, [len(run) // 4, len(run) - len(run) // 4])
            pieces += [head, np.pad(middle, (0, length - len(run)), mode="reflect"), tail]
    return np.concatenate(pieces)


def noise_example(random: np.random.Generator, weight: float) -> Example:
    """Simulated noise, steady or in irregular bursts, in which there is no heart to find."""
    rate, count = 2000, 20_000
    swell = gaussian_filter1d(random.standard_normal(count // 20), random.uniform(2, 40))
    loudness = np.exp(np.repeat(swell / swell.std(), 20) * random.choice([0, 0.3, 0.7, 1.2]))
    rumble = gaussian_filter1d(random.standard_normal(count), random.uniform(0.3, 6))
    samples = 0.02 * (rumble * loudness + 0.02 * random.standard_normal(count))
    frames = centred(heart_mel(Audio(samples.astype(np.float32), rate)))
    return Example(frames, np.full(len(frames), _NO_HEART), weight)
