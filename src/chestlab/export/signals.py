"""What `chestlab.dsp` computes, as graph operations. They are in double precision, but for convolutions."""

import numpy as np

from chestlab.dsp import equalising, spectra
from chestlab.export.tensor import Tensor


def require_audible(clip: Tensor, least_samples: float) -> None:
    clip.graph.refuse(clip.length().astype(float) < least_samples, "too_short")
    clip.graph.refuse(clip.max() <= clip.min(), "silent")


def lengthened(samples: Tensor, length: int) -> Tensor:
    """With zeros up to that length, so that a clip which is refused as too short still runs through."""
    return samples.padded(0, (length - samples.length()).at_least(0))


def frames(samples: Tensor, length: int, hop: int | Tensor, *, centre: bool = False) -> Tensor:
    samples = lengthened(samples.padded(length // 2, length // 2) if centre else samples, length)
    starts = samples.graph.arange(0, (samples.length() - length) / hop + 1) * hop
    return samples[starts[:, None] + np.arange(length)]


def power_spectra(framed: Tensor, window: np.ndarray, n_fft: int | None = None) -> Tensor:
    windowed = (framed * window).padded(0, (n_fft or len(window)) - len(window), axis=1)
    return windowed[:, :, None].op("DFT", axis=1, onesided=1).square().sum(2)


def decibels(power: Tensor, *, range_db: float | None = 80.0) -> Tensor:
    level = 10 * power.at_least(1e-10).log10()
    return level if range_db is None else level.at_least(level.max() - range_db)


def cepstra(log_bands: Tensor, bands: int, count: int) -> Tensor:
    return spectra.cepstra(np.eye(bands), count) @ log_bands


def mirrored(values: Tensor, before: int, after: int, *, repeat_edge: bool) -> Tensor:
    """Padded along the first axis as by NumPy's ``symmetric``, or else ``reflect``, however short it is."""
    period = (2 * values.length() - (0 if repeat_edge else 2)).at_least(1)
    places = values.graph.arange(-before, values.length() + after) % period
    return values[places.at_most(period - int(repeat_edge) - places)]


def moving_mean(values: Tensor, width: int | Tensor) -> Tensor:
    """Of each whole window along the first axis."""
    sums = values.op("CumSum", 0).padded(1, 0)
    return (sums[width:] - sums[: sums.length() - width]) / width


def filtered(samples: Tensor, taps: np.ndarray | Tensor, count: int) -> Tensor:
    """Convolved with an odd ``count`` of symmetric taps, with no delay."""
    kernel = samples.graph.constant(taps, np.float32).reshape(1, 1, count)
    result = samples.astype(np.float32).reshape(1, 1, -1).op("Conv", kernel, pads=[count // 2] * 2)
    return result.reshape(-1).astype(float)


def equalised(samples: Tensor, length: int) -> Tensor:
    framed = frames(samples, length, (samples.length() / equalising.MOST_FRAMES).at_least(length // 2))
    sounding = (framed.max(1) > framed.min(1)).astype(float)
    logs = (power_spectra(framed, np.hanning(length), 2 * length) + 1e-30).log()
    usual = ((sounding[:, None] * logs).sum(0) / sounding.sum().at_least(1)).exp()
    gains = equalising.LEVEL * (length / usual.at_least(equalising.RANGE * usual.max())).sqrt()
    to_taps = np.roll(np.fft.irfft(np.eye(length + 1)), length, axis=1)[:, 1:] * np.hanning(2 * length - 1)
    result = filtered(samples, gains[None] @ to_taps, 2 * length - 1)
    return samples.graph.where((sounding.sum() <= 0), samples, result)
