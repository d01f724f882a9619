"""heart_mel, and the networks that take it."""

from typing import Any

import numpy as np

from chestlab.dsp import spectra
from chestlab.export import signals
from chestlab.export.frame_network import frame_logits, mean_of
from chestlab.export.parts import refusal
from chestlab.export.tensor import Tensor
from chestlab.neural import unclear
from chestlab.neural.frames import CYCLE, FRAMES_PER_SECOND
from chestlab.representations import HeartMel
from chestlab.segmenters.heartbeat import SHORTEST_SECONDS, WINDOW_FRAMES

RATE = 2000
_N_FFT = 112


def heart_mel(settings: Any, clip: Tensor) -> Tensor:
    return _log_mel(clip, settings.bands).T


def murmur_net(model: Any, sequence: Tensor) -> Tensor:
    (in_systole,) = _pooled(frame_logits(model.weights_, _centred(sequence.T)), ["systole"])
    return in_systole


def cycle_net(model: Any, sequence: Tensor) -> Tensor:
    frames = _centred(sequence.T)
    by_member = [frame_logits(weights, frames) for weights in model.members_]
    by_phase = [_pooled(logits, ["systole", "diastole"]) for logits in by_member]
    margins = mean_of([systole.at_least(diastole) for systole, diastole in by_phase])
    if (line := model.unclear_) is None:
        return margins
    logits = margins.padded(1, 0) if len(model.classes_) == 3 else margins - margins[:1]
    noise = _noise(sequence.T, mean_of(by_member), unclear.band_weights(line["bands"]))
    own = noise * line["slope"] + line["intercept"] + logits[1:].mean(0, keepdims=True) * unclear.MURMUR_SHARE
    return logits.graph.concatenate([logits[: line["place"]], own, logits[line["place"] :]])


def heartbeat(gate: Any, waveform: Tensor, rate: int) -> None:
    """It passes the whole waveform, or refuses it."""
    if rate != RATE:
        raise refusal("segmenter", gate, f"it listens at {RATE} Hz, and the representation at {rate} Hz")
    members = gate.ensemble.members if gate.member is None else [gate.ensemble.members[gate.member]]
    frames = _centred(_log_mel(waveform, HeartMel.bands))
    states = mean_of([frame_logits(weights, frames) for weights in members]).softmax(1)
    heart = states[:, : len(CYCLE)].max(1)
    confidence = signals.moving_mean(heart, heart.length().at_most(WINDOW_FRAMES)).max()
    waveform.graph.refuse(waveform.length() < SHORTEST_SECONDS * RATE, "no_events")
    waveform.graph.refuse(confidence < gate.threshold, "no_events")


def _log_mel(samples: Tensor, bands: int) -> Tensor:
    framed = signals.frames(samples, _N_FFT, RATE // FRAMES_PER_SECOND, centre=True)
    power = signals.power_spectra(framed, spectra.hann(_N_FFT))
    return (power @ spectra.mel_filters(RATE, _N_FFT, bands, 15.0).T + 1e-12).log10()


def _centred(frames: Tensor) -> Tensor:
    reach = 3 * FRAMES_PER_SECOND
    return frames - signals.moving_mean(
        signals.mirrored(frames, reach, reach, repeat_edge=True), 2 * reach + 1
    )


def _noise(frames: Tensor, logits: Tensor, band_weights: np.ndarray) -> Tensor:
    levels, states = frames @ band_weights, logits[:, : len(CYCLE)].softmax(1)
    in_sounds, in_diastole = states[:, unclear.HEART_SOUNDS].sum(1), states[:, unclear.DIASTOLE]
    heart = (levels[:, 0] * in_sounds).sum() / in_sounds.sum()
    return (levels[:, 1] * in_diastole).sum() / in_diastole.sum() - heart


def _pooled(logits: Tensor, phases: list[str]) -> list[Tensor]:
    """For each phase, the murmur's logits, averaged over the frames that are in it and are trusted."""
    count = len(CYCLE)
    attention = logits[:, :count].op("LogSoftmax", axis=1) + logits[:, count : count + 1]
    pooled = attention.softmax(0).T @ logits[:, count + 1 :]
    return [pooled[CYCLE.index(phase)] for phase in phases]
