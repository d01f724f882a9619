"""`chestlab.dsp.chroma` as graph operations."""

import numpy as np

from chestlab.dsp.chroma import A0_HZ, PEAKS_HZ, TUNINGS
from chestlab.export.tensor import Tensor


def chromagram(power: Tensor, rate: int, n_fft: int, classes: int) -> Tensor:
    energy = _filters(rate, n_fft, classes, _tuning(power, rate, n_fft, classes)) @ power.T
    peaks = energy.max(0)
    return energy / power.graph.where(peaks < np.finfo(np.float32).tiny, 1, peaks)


def _tuning(power: Tensor, rate: int, n_fft: int, classes: int) -> Tensor:
    graph = power.graph
    first, stop = np.clip(np.ceil(np.divide(PEAKS_HZ, rate / n_fft)).astype(int), 1, n_fft // 2).tolist()
    below, centre, above = (power[:, first + step : stop + step] for step in (-1, 0, 1))
    is_peak = (centre > 0.1 * power.max(1, keepdims=True)) & (centre > below) & (centre >= above)
    slope = (above - below) / 2
    shift = slope / ((centre - below) + (centre - above))
    heights, hertz = (
        values.op("Compress", is_peak.reshape(-1))
        for values in (centre + slope * shift / 2, (shift + np.arange(first, stop)) * (rate / n_fft))
    )
    offsets = (classes / np.log(2) * (hertz / A0_HZ).log() + 0.5) % 1
    places = (offsets * (len(TUNINGS) - 1)).astype(np.int64).at_most(len(TUNINGS) - 2)
    votes = (heights >= _upper_median(heights)).astype(np.float32)
    counts = graph.op("ScatterElements", np.zeros(len(TUNINGS), np.float32), places, votes, reduction="add")
    commonest = graph.constant(TUNINGS)[counts.op("ArgMax", dtype=np.int64, keepdims=0)]
    return graph.where(heights.length() < 1, 0, commonest)


def _upper_median(values: Tensor) -> Tensor:
    """Of positive values: the same ones reach it as reach the median. It is 0 if there are none."""
    count = ((values.length() + 1) / 2).at_least(1)
    return values.padded(0, 1).op("TopK", count.reshape(1), outputs=2).min()


def _filters(rate: int, n_fft: int, classes: int, tuning: Tensor) -> Tensor:
    untuned = classes * np.log2(np.arange(1, n_fft // 2 + 2) * rate / n_fft / A0_HZ)
    untuned = np.insert(untuned, 0, untuned[0] - 1.5 * classes)
    width, pitch = np.maximum(np.diff(untuned), 1), untuned[:-1] - tuning
    half = round(classes / 2)
    rows = np.roll(np.arange(classes), -3 * (classes // 12))
    distance = (pitch - rows[:, None] + half) % classes - half
    weights = (-2 * (distance / width).square()).exp()
    return weights * ((pitch / classes - 5).square() / -8).exp() / weights.square().sum(0).sqrt()
