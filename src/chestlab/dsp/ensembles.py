"""EMD and its noise-assisted ensembles, on a signal whose range is about 2."""

from functools import lru_cache

import numpy as np

from chestlab.dsp.sifting import FEWEST_EXTREMA, Scratch, is_spent, mean_first_mode, scratch_for, sift

MAX_MODES = 100
_LONGEST_SHARED_NOISE = 8192  # samples; a bank of 100 trials is then about 40 MB


def plain(x: np.ndarray, *, cubic: bool, max_modes: int, scratch: Scratch | None = None) -> np.ndarray:
    scratch = scratch or scratch_for(len(x))
    modes, residue = [], x
    for number in range(1, max_modes + 1):
        mode = residue.copy()
        extrema = sift(mode, cubic, scratch)
        rest = residue - mode
        is_last = number == max_modes or is_spent(rest, least_range=0.001, least_sum=0.005)
        if extrema < (FEWEST_EXTREMA if is_last else 1):  # a last half wave belongs to the trend
            break
        modes.append(mode)
        residue = rest
        if is_last:
            break
    return np.array([*modes, residue])


def ensemble(
    x: np.ndarray, *, cubic: bool, max_modes: int, trials: int, noise: float, seed: int
) -> np.ndarray:
    scratch, random = scratch_for(len(x)), np.random.RandomState(seed)
    deviation = noise * np.ptp(x)
    noisy = (x + random.normal(0, deviation, len(x)) for _ in range(trials))
    total = np.zeros((1, len(x)))
    for trial in noisy:
        total = _add_trial(total, plain(trial, cubic=cubic, max_modes=max_modes, scratch=scratch))
    return total / trials


def _add_trial(total: np.ndarray, modes: np.ndarray) -> np.ndarray:
    """Add modes to modes and residue to residue; a trial counts as zero in the modes that it lacks."""
    if len(modes) > len(total):
        total, modes = modes, total
    total[: len(modes) - 1] += modes[:-1]
    total[-1] += modes[-1]
    return total


def complete_ensemble(
    x: np.ndarray, *, cubic: bool, max_modes: int, trials: int, noise: float, seed: int
) -> np.ndarray:
    scratch, deviation = scratch_for(len(x)), x.std()
    if len(x) <= _LONGEST_SHARED_NOISE:
        bank = _shared_noise_modes(_shared_length(len(x)), cubic, trials, seed)
    else:
        bank = _noise_modes(len(x), cubic, trials, seed)
    modes: list[np.ndarray] = []
    residue = x / deviation
    while len(modes) < max_modes and sift(residue.copy(), cubic, scratch) >= FEWEST_EXTREMA:
        stage, strength = len(modes), noise * float(residue.std())
        noises = bank[stage] if stage < len(bank) else np.zeros((1, len(x)), np.float32)
        mode = mean_first_mode(residue, noises, strength, cubic, scratch)
        if stage:  # a later mode is what the mean of the trials' local means leaves, so their noise comes off
            mode -= strength * noises[:, : len(x)].mean(axis=0)
        modes.append(mode)
        residue = residue - mode
        if is_spent(residue, least_range=0.01, least_sum=0.05):
            break
    return np.array([*modes, residue]) * deviation


def _shared_length(length: int) -> int:
    """The next of 2, 3, 4, 6, 8, 12, ...: beats seldom have quite the same length, so they crop a bank."""
    power = 1 << (length - 1).bit_length()
    return power * 3 // 4 if length <= power * 3 // 4 else power


def _noise_modes(length: int, cubic: bool, trials: int, seed: int) -> list[np.ndarray]:
    """For each stage, that mode of every trial's white noise, scaled so that the first has unit deviation."""
    scratch, random = scratch_for(length), np.random.RandomState(seed)
    bank: list[np.ndarray] = []
    for trial in range(trials):
        modes = plain(random.normal(size=length), cubic=cubic, max_modes=MAX_MODES, scratch=scratch)
        bank += [np.zeros((trials, length), np.float32) for _ in range(len(modes) - len(bank))]
        modes /= modes[0].std()
        for stage, mode in enumerate(modes):
            bank[stage][trial] = mode
    return bank


_shared_noise_modes = lru_cache(maxsize=6)(_noise_modes)
