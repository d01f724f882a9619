"""lung_mel, and the network that takes it."""

from typing import Any

import numpy as np

from chestlab.dsp import spectra
from chestlab.export import signals
from chestlab.export.frame_network import frame_logits, mean_of
from chestlab.export.tensor import Tensor
from chestlab.neural.frames import FRAMES_PER_SECOND
from chestlab.neural.lung_frames import BRIEF_BANDS, FINE_BANDS, GAP, HIGH_HZ, LOW_HZ, RATE
from chestlab.neural.members import members_of
from chestlab.representations.lung_mel import RUMBLE_FILTER

_HOP, _BRIEF_PER_FRAME = RATE // FRAMES_PER_SECOND, 5


def prepare(settings: Any, recording: Tensor) -> Tensor:
    return signals.equalised(signals.filtered(recording, RUMBLE_FILTER, len(RUMBLE_FILTER)), 128)


def lung_mel(settings: Any, clip: Tensor) -> Tensor:
    count, step = clip.length() / _HOP + 1, _HOP // _BRIEF_PER_FRAME
    padded = signals.mirrored(clip, 128, 128 + _HOP, repeat_edge=False)
    fine = _band_power(padded, 256, _HOP, FINE_BANDS)[:count]
    brief = _band_power(padded[128 - 16 - 2 * step :], 32, step, BRIEF_BANDS)[: count * _BRIEF_PER_FRAME]
    brief = brief.reshape(-1, _BRIEF_PER_FRAME, BRIEF_BANDS, 1)
    extremes = clip.graph.concatenate([brief.max(1), brief.min(1)], axis=2).reshape(-1, 2 * BRIEF_BANDS)
    return (clip.graph.concatenate([fine, extremes], axis=1) / 5e-4 + 0.01).log10().T


def lung_net(model: Any, sequence: Tensor) -> Tensor:
    classes, padded = len(model.classes_), sequence.T.padded(GAP, GAP)
    by_member = [frame_logits(weights, padded)[GAP:-GAP] for weights in members_of(model.weights_)]
    pooled = mean_of(
        [(own[:, classes : 2 * classes].softmax(0) * own[:, :classes]).sum(0) for own in by_member]
    )
    return pooled if classes > 2 else pooled[1:] - pooled[:1]


def _band_power(samples: Tensor, length: int, hop: int, bands: int) -> Tensor:
    size, window = max(length, 64), spectra.hann(length)
    filters = spectra.htk_mel_filters(RATE, size, bands, LOW_HZ, HIGH_HZ)
    filters = filters / (filters.sum(axis=1, keepdims=True) * np.square(window).sum())
    return signals.power_spectra(signals.frames(samples, length, hop), window, size) @ filters.T
