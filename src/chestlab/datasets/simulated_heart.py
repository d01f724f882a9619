"""Simulated heart sounds, in which the murmur and the confounder have known strengths."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from chestlab.audio import Audio
from chestlab.datasets.base import Labels
from chestlab.datasets.simulated import SimulatedCorpus, Subject
from chestlab.datasets.stethoscope import RATE, band_noise, heart_sounds

_SECONDS = 8.0


@dataclass(kw_only=True)
class SimulatedHeart(SimulatedCorpus):
    """Eight seconds of beats, annotated with S1, systole, S2 and diastole.

    Each subject has their own rate and sounds. All have some noise of flow in systole; a murmur is
    louder, by an amount that overlaps with how much people differ. The ``phone`` site has a higher
    level and more noise.
    """

    name: str = "simulated_heart"
    positive: Labels = "present"
    confounders: Sequence[str] = ("site",)

    labels = ("absent", "present")

    def synthesize(self, subject: Subject, rng: np.random.Generator) -> Audio:
        traits = subject.traits + rng.normal(0, 0.15, len(subject.traits))
        samples, events = heart_sounds(_SECONDS, traits, rng)
        severity = traits[5] + 3.0 * self.effect * subject.ill
        murmur = 0.25 / (1 + np.exp(3.5 - 0.9 * severity))
        top = 300 * np.exp(0.2 * traits[6])
        for event in events:
            if event.label == "systole":
                length = round(event.duration * RATE)
                flow = np.sqrt(np.hanning(length)) * band_noise(length, 110, top, rng)
                samples[round(event.start * RATE) :][:length] += murmur * flow
        by_phone = subject.site == "phone"
        samples += (0.035 if by_phone else 0.02) * band_noise(len(samples), 15, 150, rng)
        samples += rng.normal(0, 0.002, len(samples))
        samples *= (0.45 if by_phone else 0.25) * rng.uniform(0.8, 1.2)
        return Audio(samples.astype(np.float32), RATE, annotations=tuple(events))
