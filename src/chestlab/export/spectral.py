"""The spectral representations, from a clip's samples to ``(rows, frames)`` or an image."""

import numpy as np

from chestlab.dsp import mel_cepstra, spectra
from chestlab.export import signals
from chestlab.export.chroma import chromagram
from chestlab.export.parts import refusal
from chestlab.export.tensor import Tensor
from chestlab.representations import HtkMfcc, MfccFrames, MfccImage, Quartiles, Spectral
from chestlab.representations.frames import SHARES
from chestlab.representations.spectral import MFCC_BANDS


def spectral(settings: Spectral, clip: Tensor) -> Tensor:
    rate, n_fft, rows = settings.rate, settings.n_fft, settings.coefficients
    signals.require_audible(clip, 0.01 * rate)
    power = signals.power_spectra(signals.frames(clip, n_fft, settings.hop, centre=True), spectra.hann(n_fft))

    def part(name: str) -> Tensor:
        if name == "chroma":
            return chromagram(power, rate, n_fft, rows)
        mel = spectra.mel_filters(rate, n_fft, MFCC_BANDS if name == "mfcc" else rows) @ power.T
        if name == "mfcc":
            return signals.cepstra(signals.decibels(mel), MFCC_BANDS, rows)
        return signals.decibels(mel) if settings.decibels else mel

    parts = [part(name) for name in settings.parts]
    return clip.graph.concatenate(parts if settings.layout == "rows" else [own[None] for own in parts])


def prepare_frames(settings: MfccFrames | Quartiles, recording: Tensor) -> Tensor:
    if settings.source != "mean":
        raise refusal("representation", settings, f"source={settings.source} needs several channels")
    if isinstance(settings, MfccFrames) and settings.subtract_mean:
        return signals.equalised(recording, round(settings.window_seconds * settings.rate))
    return recording


def mfcc_frames(settings: MfccFrames, clip: Tensor) -> Tensor:
    framed, length = _framed(settings, clip, settings.pre_emphasis)
    n_fft = max(256, 1 << (length - 1).bit_length())
    power = signals.power_spectra(framed, np.hamming(length), n_fft)
    bands = spectra.htk_mel_filters(settings.rate, n_fft, settings.filters) @ power.T
    logs = bands.at_least(mel_cepstra.RANGE * bands.max()).at_least(1e-37).log()
    orders = [signals.cepstra(logs, settings.filters, settings.coefficients)]
    for _ in range(settings.deltas):
        edged = clip.graph.concatenate([orders[-1][:, :1], orders[-1], orders[-1][:, -1:]], axis=1)
        orders.append((edged[:, 2:] - edged[:, :-2]) / 2)
    return clip.graph.concatenate(orders)


def quartiles(settings: Quartiles, clip: Tensor) -> Tensor:
    framed, length = _framed(settings, clip, 0.0)
    n_fft = 2 << (length - 1).bit_length()
    magnitudes = signals.power_spectra(framed, np.hamming(length), n_fft).sqrt()
    areas = magnitudes.op("CumSum", 1)
    filled = (np.reshape(SHARES, (-1, 1, 1)) * areas[:, -1:] - areas) / magnitudes.at_least(1e-30) + 1
    bins = filled.at_least(0).at_most(1).sum(2)
    return (bins - 0.5) * (settings.rate / n_fft) * (areas[:, -1] > 0)


def htk_mfcc(settings: HtkMfcc, clip: Tensor) -> Tensor:
    logs = (32768 * _filter_outputs(settings, clip, power=False)).at_least(1).log()
    orders = np.array([*range(1, settings.cepstra + 1), *[0] * settings.c0])
    weights = np.where(orders == 0, np.sqrt(2), 1)
    if settings.lifter:
        weights *= 1 + settings.lifter / 2 * np.sin(np.pi * orders / settings.lifter)
    return signals.cepstra(logs, settings.filters, settings.cepstra + 1)[orders] * weights[:, None]


def mfcc_image(settings: MfccImage, clip: Tensor) -> Tensor:
    htk = HtkMfcc(rate=settings.rate)
    if settings.recipe == "htk":
        cepstra = htk_mfcc(htk, clip)
    else:
        levels = signals.decibels(_filter_outputs(htk, clip, power=True), range_db=None)
        cepstra = signals.cepstra(levels, htk.filters, 13)
        cepstra -= cepstra.mean(1, keepdims=True)
    rows, columns = (_resizer(cepstra.length(axis), settings.size) for axis in (0, 1))
    return (rows @ cepstra @ columns.T)[None]


def _framed(settings: MfccFrames | Quartiles, clip: Tensor, emphasis: float) -> tuple[Tensor, int]:
    length = round(settings.window_seconds * settings.rate)
    signals.require_audible(clip, length)
    emphasised = clip - emphasis * clip.graph.concatenate([clip[:1], clip[:-1]])
    return signals.frames(emphasised, length, round(settings.hop_seconds * settings.rate)), length


def _filter_outputs(settings: HtkMfcc, clip: Tensor, *, power: bool) -> Tensor:
    length = round(settings.window_seconds * settings.rate)
    signals.require_audible(clip, length + 1)
    framed = signals.frames(clip, length, round(settings.hop_seconds * settings.rate))
    framed -= settings.preemphasis * clip.graph.concatenate([framed[:, :1], framed[:, :-1]], axis=1)
    n_fft = 1 << (length - 1).bit_length()
    spectrum = signals.power_spectra(framed, np.hamming(length), n_fft).T
    filters = spectra.htk_mel_filters(settings.rate, n_fft, settings.filters)
    return filters @ (spectrum if power else spectrum.sqrt())


def _resizer(old: Tensor, new: int) -> Tensor:
    step = old.astype(float) / new
    centres = (np.arange(new)[:, None] + 0.5) * step - 0.5
    weights = (1 - (centres - old.graph.arange(0, old)).op("Abs") / step.at_least(1)).at_least(0)
    return weights / weights.sum(1, keepdims=True)
