"""heart_mel, and the networks that take it."""

from typing import Any

from chestlab.dsp import spectra
from chestlab.export import signals
from chestlab.export.frame_network import frame_logits
from chestlab.export.tensor import Tensor
from chestlab.neural.frames import CYCLE, FRAMES_PER_SECOND, Weights

RATE = 2000
_N_FFT = 112


def heart_mel(settings: Any, clip: Tensor) -> Tensor:
    return _log_mel(clip, settings.bands).T


def murmur_net(model: Any, sequence: Tensor) -> Tensor:
    (in_systole,) = _pooled(model.weights_, _centred(sequence.T), ["systole"])
    return in_systole


def _log_mel(samples: Tensor, bands: int) -> Tensor:
    framed = signals.frames(samples, _N_FFT, RATE // FRAMES_PER_SECOND, centre=True)
    power = signals.power_spectra(framed, spectra.hann(_N_FFT))
    return (power @ spectra.mel_filters(RATE, _N_FFT, bands, 15.0).T + 1e-12).log10()


def _centred(frames: Tensor) -> Tensor:
    reach = 3 * FRAMES_PER_SECOND
    return frames - signals.moving_mean(
        signals.mirrored(frames, reach, reach, repeat_edge=True), 2 * reach + 1
    )


def _pooled(weights: Weights, frames: Tensor, phases: list[str]) -> list[Tensor]:
    """For each phase, the murmur's logits, averaged over the frames that are in it and are trusted."""
    logits, count = frame_logits(weights, frames), len(CYCLE)
    attention = logits[:, :count].op("LogSoftmax", axis=1) + logits[:, count : count + 1]
    pooled = attention.softmax(0).T @ logits[:, count + 1 :]
    return [pooled[CYCLE.index(phase)] for phase in phases]
