"""heart_mel, and the networks that take it."""

from typing import Any

from chestlab.dsp import spectra
from chestlab.export import signals
from chestlab.export.frame_network import frame_logits
from chestlab.export.parts import refusal
from chestlab.export.tensor import Tensor
from chestlab.neural.frames import CYCLE, FRAMES_PER_SECOND, Weights
from chestlab.representations import HeartMel
from chestlab.segmenters.heartbeat import SHORTEST_SECONDS, WINDOW_FRAMES

RATE = 2000
_N_FFT = 112


def heart_mel(settings: Any, clip: Tensor) -> Tensor:
    return _log_mel(clip, settings.bands).T


def murmur_net(model: Any, sequence: Tensor) -> Tensor:
    (in_systole,) = _pooled(model.weights_, _centred(sequence.T), ["systole"])
    return in_systole


def cycle_net(model: Any, sequence: Tensor) -> Tensor:
    frames = _centred(sequence.T)
    by_member = [_pooled(weights, frames, ["systole", "diastole"]) for weights in model.members_]
    return _mean([systole.at_least(diastole) for systole, diastole in by_member])


def heartbeat(gate: Any, waveform: Tensor, rate: int) -> None:
    """It passes the whole waveform, or refuses it."""
    if rate != RATE:
        raise refusal("segmenter", gate, f"it listens at {RATE} Hz, and the representation at {rate} Hz")
    members = gate.ensemble.members if gate.member is None else [gate.ensemble.members[gate.member]]
    frames = _centred(_log_mel(waveform, HeartMel.bands))
    states = _mean([frame_logits(weights, frames) for weights in members]).softmax(1)
    heart = states[:, : len(CYCLE)].max(1)
    confidence = signals.moving_mean(heart, heart.length().at_most(WINDOW_FRAMES)).max()
    waveform.graph.refuse(waveform.length() < SHORTEST_SECONDS * RATE, "no_events")
    waveform.graph.refuse(confidence < gate.threshold, "no_events")


def _mean(tensors: list[Tensor]) -> Tensor:
    return sum(tensors[1:], tensors[0]) / len(tensors)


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
