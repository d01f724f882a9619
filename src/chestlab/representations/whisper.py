"""Statistics of a frozen Whisper encoder's layers."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import islice
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from chestlab.audio import Audio
from chestlab.dsp import spectra
from chestlab.errors import InputError, require_between, require_whole
from chestlab.kinds import Kind
from chestlab.representations.audible import audible_samples

if TYPE_CHECKING:
    from chestlab.representations.whisper_encoder import Encoder

_RATE, _N_FFT, _HOP = 16000, 400, 160


@dataclass(frozen=True, kw_only=True)
class Whisper:
    """The mean and deviation over time of each layer of Whisper's encoder.

    Each clip is encoded alone and at its own length, not padded to 30 s, so its features depend on no
    other clip. A longer one is encoded in equal pieces, whose frames are pooled.

    Parameters
    ----------
    model
        A name on the Hugging Face Hub, or a folder with ``config.json`` and ``model.safetensors``.
    revision
        A commit or tag on the Hub. None takes the main branch.
    layers
        0 is the convolutions' output, and ``n`` that of the nth block. None takes all. Blocks after
        the last one named are not run.
    bandwidth_hz
        Remove everything above this, so that telephone and wideband recordings look alike.
    normalise
        Scale the clip to a peak of 1, so that the recording level plays no part.

    References
    ----------
    Radford et al. (2022), Robust speech recognition via large-scale weak supervision.
    """

    model: str = "openai/whisper-tiny"
    revision: str | None = None
    layers: Sequence[int] | None = None
    bandwidth_hz: float | None = None
    normalise: bool = False

    kind: ClassVar[Kind] = "vector"

    def __post_init__(self) -> None:
        if self.layers is not None:
            if not isinstance(self.layers, list | tuple) or not self.layers:
                raise InputError(f"representation.layers is {self.layers!r}; set it to a list such as [2,3].")
            for layer in self.layers:
                require_whole("representation", 0, layers=layer)
        if self.bandwidth_hz is not None:
            require_between("representation", 500, _RATE / 2, bandwidth_hz=self.bandwidth_hz)

    def feature_names(self) -> list[str]:
        encoder = self._encoder()
        return [
            f"layer{layer}_{statistic}_{unit}"
            for layer in self._layers(encoder)
            for statistic in ("mean", "std")
            for unit in range(encoder.width)
        ]

    def extract(self, clip: Audio) -> np.ndarray:
        samples = self._samples(clip)
        encoder = self._encoder()
        layers = self._layers(encoder)
        pieces = math.ceil(len(samples) / (2 * _HOP * len(encoder.positions)))
        sums, count = np.zeros((len(layers), 2, encoder.width)), 0
        for piece in np.array_split(samples, pieces):
            states = list(islice(encoder.states(_log_mel(piece, encoder.bands)), layers[-1] + 1))
            count += len(states[0])
            for total, layer in zip(sums, layers, strict=True):
                total += states[layer].sum(0, np.float64), np.square(states[layer], dtype=np.float64).sum(0)
        mean, square = sums.swapaxes(0, 1) / count
        deviation = np.sqrt(np.maximum(square - mean**2, 0))
        return np.stack([mean, deviation], axis=1).ravel().astype(np.float32)

    def _samples(self, clip: Audio) -> np.ndarray:
        rate = _RATE if self.bandwidth_hz is None else round(2 * self.bandwidth_hz)
        samples = Audio(audible_samples(clip, rate, min_seconds=0.05), rate).at(_RATE)
        return samples / max(float(np.abs(samples).max()), 1e-10) if self.normalise else samples

    def _encoder(self) -> "Encoder":
        from chestlab.representations.whisper_encoder import load_encoder  # imports torch

        return load_encoder(self.model, self.revision)

    def _layers(self, encoder: "Encoder") -> list[int]:
        layers = sorted(set(self.layers or range(encoder.depth + 1)))
        require_between("representation", 0, encoder.depth, layers=layers[-1])
        return layers


def _log_mel(samples: np.ndarray, bands: int) -> np.ndarray:
    """The spectrogram on which Whisper was trained."""
    framed = spectra.frames(np.pad(samples, _N_FFT // 2, "reflect"), _N_FFT, _HOP)[:-1]
    filters = spectra.mel_filters(_RATE, _N_FFT, bands)
    return spectra.decibels(spectra.power_spectra(framed, spectra.hann(_N_FFT), filters=filters).T) / 40 + 1
