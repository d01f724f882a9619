"""SpecAugment (Park et al. 2019), for spectrograms and for networks that take the waveform."""

from dataclasses import dataclass

import torch

_MASKS = 2  # along each axis
_MEL_KNEE = 700 / 8000  # as a share of the highest frequency at 16 kHz


@dataclass(frozen=True)
class SpecAugment:
    """Each mask covers up to ``time`` of the frames, or ``frequency`` of the bands."""

    time: float
    frequency: float

    def __call__(self, sound: torch.Tensor, *, bands_last: bool = False) -> torch.Tensor:
        if sound.ndim == 2:
            return self._of_waveforms(sound)
        if bands_last:
            return self(sound.mT).mT
        bands, frames = (torch.arange(size) / size for size in sound.shape[-2:])
        hidden = (
            _masked(len(sound), bands, self.frequency)[:, :, None]
            | _masked(len(sound), frames, self.time)[:, None]
        )
        hidden = hidden.view(len(sound), *[1] * (sound.ndim - 3), *sound.shape[-2:]).to(sound.device)
        return torch.where(hidden, sound.mean(dim=(-2, -1), keepdim=True), sound)

    def _of_waveforms(self, sound: torch.Tensor) -> torch.Tensor:
        """Stretches are silenced, and bands of the mel scale are filtered out."""
        count, length = sound.shape
        if self.frequency:
            mels = torch.log1p(torch.linspace(0, 1, length // 2 + 1) / _MEL_KNEE)
            stopped = _masked(count, mels / mels[-1], self.frequency).to(sound.device)
            sound = torch.fft.irfft(torch.fft.rfft(sound) * ~stopped, length)
        return sound * ~_masked(count, torch.arange(length) / length, self.time).to(sound.device)


def _masked(count: int, places: torch.Tensor, widest: float) -> torch.Tensor:
    """``(count, places)``: whether each place, from 0 to 1, is under one of a clip's masks."""
    widths = widest * torch.rand(count, _MASKS, 1)
    starts = (1 - widths) * torch.rand(count, _MASKS, 1)
    return ((places >= starts) & (places < starts + widths)).any(dim=1)
