"""Simulated coughs, in which the disease effect and the confounder have known strengths."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chestlab.audio import Audio, Event
from chestlab.datasets.simulated import SimulatedCorpus, Subject

_RATE = 16_000


@dataclass(kw_only=True)
class SimulatedCough(SimulatedCorpus):
    """Two or three coughs a recording: a burst of noise and a voiced tail, through three resonances.

    Each subject has their own pitch, resonances and length of cough. Illness makes the cough duller
    and more voiced, by an amount that overlaps with how much people differ. The ``phone`` site has
    a narrow band, a higher level and more noise.
    """

    name: str = "simulated_cough"
    confounders: Sequence[str] = ("site",)

    def synthesize(self, subject: Subject, rng: np.random.Generator) -> Audio:
        pieces, events = [np.zeros(round(rng.uniform(0.2, 0.4) * _RATE))], []
        for _ in range(rng.integers(2, 4)):
            cough = self._cough(subject, rng)
            start = sum(map(len, pieces))
            events.append(Event(start / _RATE, (start + len(cough)) / _RATE, "cough"))
            pieces += [cough, np.zeros(round(rng.uniform(0.3, 0.5) * _RATE))]
        by_phone = subject.site == "phone"
        samples = np.concatenate(pieces) * (0.6 if by_phone else 0.3) * rng.uniform(0.8, 1.2)
        samples += rng.normal(0, 0.002 if by_phone else 0.0005, len(samples))
        return Audio(samples.astype(np.float32), _RATE, annotations=tuple(events))

    def _cough(self, subject: Subject, rng: np.random.Generator) -> np.ndarray:
        traits = subject.traits + rng.normal(0, 0.15, len(subject.traits))
        severity = traits[0] + 2.2 * self.effect * subject.ill
        length = 160 * round(np.clip(38 + 4 * traits[1], 28, 55))
        time = np.arange(length) / _RATE
        progress = time / time[-1]

        pitch = 220 * np.exp(0.2 * traits[2]) * (1.1 - 0.2 * progress)
        pulses = np.diff(np.floor(np.cumsum(pitch) / _RATE), prepend=0) * np.sqrt(_RATE / pitch)
        voicing = np.clip(progress * 3, 0, 1) / (1 + np.exp(0.5 - 0.5 * severity))
        source = (1 - voicing) * rng.standard_normal(length) + voicing * pulses

        hertz = np.fft.rfftfreq(length, 1 / _RATE)
        centres = np.array([[550], [1500], [2700]]) * np.exp(0.12 * traits[3:6, None])
        resonances = 0.15 + (1 / (1 + ((hertz - centres) / (0.12 * centres)) ** 2)).sum(axis=0)
        tilt = (1 + hertz / 500) ** -np.clip(0.5 + 0.22 * severity, -1, 4)
        top = 3400 if subject.site == "phone" else 7000
        band = hertz**2 / (hertz**2 + 120**2) / (1 + (hertz / top) ** 12)
        sound = np.fft.irfft(np.fft.rfft(source) * resonances * tilt * band, length)

        sound *= np.minimum(time / 0.01, 1) * np.exp(-1.8 * progress) * np.minimum((1 - progress) * 12, 1)
        return np.asarray(sound / np.abs(sound).max() * rng.uniform(0.75, 1))
