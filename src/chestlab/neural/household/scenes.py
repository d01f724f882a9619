"""Training examples in which clips of coughs, of household sounds and of other real sounds follow each other.

Every kind of clip is cut as tightly and gets the same kinds of noise, so that neither tells a cough.
"""

from collections.abc import Callable, Sequence

import numpy as np
from scipy.ndimage import binary_closing, gaussian_filter
from scipy.signal import lfilter

from chestlab.audio import Audio
from chestlab.neural.crops import Example, summed
from chestlab.neural.frames import COUGH_SILENCE, cough_mel
from chestlab.neural.household import things, voices
from chestlab.neural.household.acoustics import RATE, Random, between, coloured, in_room

SOUNDS: dict[Callable[[Random], np.ndarray], int] = {
    things.knocks: 3,
    things.slam: 4,
    things.drop: 2,
    things.keys: 3,
    things.typing: 2,
    things.drawer: 2,
    things.paper: 4,
    things.claps: 1,
    things.ring: 1,
    voices.speech: 2,
    voices.laughter: 6,
    voices.throat_clearing: 4,
}
"""Each kind of sound, and how often it is drawn: most often those that are most like a cough."""

_LOUDEST = 4.0  # the level at which cough_mel puts the loudest frame
_BOUT_PAUSE_FRAMES = 15


def household_sound(random: Random) -> Audio:
    """One simulated sound, in a room and through a microphone."""
    make = list(SOUNDS)[random.choice(len(SOUNDS), p=np.array([*SOUNDS.values()]) / sum(SOUNDS.values()))]
    microphone = between(random, 20, 250), between(random, 3000, 30_000)
    return Audio(coloured(in_room(make(random), random), random, *microphone, ripple=0.25).astype("f4"), RATE)


def household_examples(recorded: Sequence[Example], random: Random, *, sounds: int) -> list[Example]:
    """Scenes made of ``sounds`` simulated sounds and of the ``recorded`` ones, to train on beside those."""
    household = [_trimmed(cough_mel(household_sound(random)), random) for _ in range(sounds)]
    with_coughs = [example for example in recorded if example.states.any()]
    without = [example for example in recorded if not example.states.any()]
    bouts = [bout for example in with_coughs * 4 for bout in _bouts(example, random)]
    others = [_excerpt(example, random) for example in without * 4]
    # Backwards, a cough has all the sound of a real throat and none of a cough's course.
    others += [Example(bout.frames[::-1], np.zeros_like(bout.states)) for bout in bouts[::8]]
    mixed = [
        clips[row]
        for clips in (household, bouts, others)
        for row in random.permutation(len(clips))[: max(1, sounds // 2)]
    ]
    total = sum(example.weight for example in recorded)
    overlaid = [_overlaid(example, household, random) for example in with_coughs * 2]
    scenes = [(household * 2, 0.45), (bouts, 0.2), (others, 0.1), (mixed, 0.4)]
    return [
        *(example._replace(weight=0.2 * total / len(overlaid)) for example in overlaid),
        *(_scene(clips, share * total, random) for clips, share in scenes if clips),
    ]


def _scene(clips: Sequence[Example], weight: float, random: Random) -> Example:
    """The clips in any order, each at full level and set in silence, as cough_net sets a file."""
    frames, states = [], []
    for row in random.permutation(len(clips)):
        pause = (0, int(random.integers(8, 50)))
        frames.append(
            np.pad(_rerecorded(clips[row].frames, random), (pause, (0, 0)), constant_values=COUGH_SILENCE)
        )
        states.append(np.pad(clips[row].states, pause))
    return Example(np.concatenate(frames).astype(np.float32), np.concatenate(states), weight)


def _rerecorded(frames: np.ndarray, random: Random) -> np.ndarray:
    """Often with a little more echo, and over a room's hum and hiss."""
    power = 10.0**frames
    if random.random() < 0.3:
        lasting = random.uniform(0.3, 0.7)
        power += between(random, 0.05, 0.5) * lfilter([0, 1 - lasting], [1, -lasting], power, axis=0)
    frames = np.log10(power / power.mean(axis=1).max()) + _LOUDEST
    if random.random() < 0.7:
        tilt = np.linspace(1, 0, frames.shape[1]) ** 3 * random.uniform(0, 2.5)
        grain = np.log10(gaussian_filter(random.exponential(size=frames.shape), 0.7))
        frames = summed(frames, random.uniform(-3, 0.5) + tilt + grain)
    return np.maximum(frames, COUGH_SILENCE)


def _trimmed(frames: np.ndarray, random: Random) -> Example:
    heard = np.flatnonzero(np.log10((10.0**frames).mean(axis=1)) > _LOUDEST - random.uniform(2.5, 6))
    frames = frames[heard[0] : heard[-1] + 1]
    margins = tuple(random.choice([0, 0, 2, 10], 2).tolist())
    frames = np.pad(frames, (margins, (0, 0)), constant_values=COUGH_SILENCE)
    return Example(frames, np.zeros(len(frames), int))


def _bouts(example: Example, random: Random) -> list[Example]:
    within = binary_closing(np.pad(example.states > 0, _BOUT_PAUSE_FRAMES), np.ones(_BOUT_PAUSE_FRAMES))
    spans = np.flatnonzero(np.diff(within)).reshape(-1, 2) + 1 - _BOUT_PAUSE_FRAMES
    spans += random.choice([0, 0, 2, 10], spans.shape) * [-1, 1]
    return [Example(example.frames[first:stop], example.states[first:stop]) for first, stop in spans.clip(0)]


def _excerpt(example: Example, random: Random) -> Example:
    """Up to two seconds about one of the louder moments."""
    loudness = (10.0**example.frames).mean(axis=1, dtype=float) ** 0.7
    middle = random.choice(len(loudness), p=loudness / loudness.sum())
    rows = slice(max(0, middle - random.integers(2, 30)), middle + random.integers(10, 70))
    return Example(example.frames[rows], example.states[rows])


def _overlaid(example: Example, household: Sequence[Example], random: Random) -> Example:
    """With household sounds about the coughs: faint ones anywhere, and loud ones in the pauses."""
    frames = example.frames.copy()
    for row in random.integers(len(household), size=5):
        first = random.integers(len(frames))
        sound = household[row].frames[: len(frames) - first]
        rows = slice(first, first + len(sound))
        level = random.uniform(-3.5, -1.5) if example.states[rows].any() else random.uniform(-2, 0.2)
        frames[rows] = summed(frames[rows], sound + level)
    return example._replace(frames=frames)
