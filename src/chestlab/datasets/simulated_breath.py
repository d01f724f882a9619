"""Simulated breathing with known phases, heard together with a heart."""

from dataclasses import dataclass

import numpy as np

from chestlab.audio import Audio, Event
from chestlab.datasets.base import Labels
from chestlab.datasets.simulated import SimulatedCorpus, Subject
from chestlab.datasets.stethoscope import RATE, band_noise, heart_sounds
from chestlab.errors import InputError

_BREATHS = 4


@dataclass(kw_only=True)
class SimulatedBreath(SimulatedCorpus):
    """Four breaths, annotated with ``inspiration`` and ``expiration``.

    An expiration is longer, softer and duller than an inspiration, and the longer pause follows it.
    Subjects differ in pace and brightness by about as much as the phases do. The ``ill`` wheeze as
    they breathe out, which ``unit=case positive=ill negative=null`` asks about.

    Parameters
    ----------
    channels
        2 gives two mixes of lung and heart, as from two stethoscopes; 1 gives the one with less heart.
    """

    name: str = "simulated_breath"
    positive: Labels = "inspiration"
    negative: Labels = "expiration"
    unit: str = "event"
    subjects: int = 40
    recordings_per_subject: int = 1
    channels: int = 2

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.channels not in (1, 2):
            raise InputError(f"dataset.channels is {self.channels!r}; set it to 1 or 2.")

    def synthesize(self, subject: Subject, rng: np.random.Generator) -> Audio:
        lung, events = self._lung(subject, rng)
        heart, _ = heart_sounds(len(lung) / RATE, subject.traits, rng)
        mixing = np.array([[1, rng.uniform(0.2, 0.5)], [rng.uniform(0.3, 0.6), 1]])
        mixes = mixing @ np.array([0.04 * lung, 0.35 * heart])
        mixes += rng.normal(0, 0.002 if subject.site == "phone" else 0.001, mixes.shape)
        heard = mixes[: self.channels].astype(np.float32)
        return Audio(heard.mean(axis=0), RATE, heard if self.channels == 2 else None, tuple(events))

    def _lung(self, subject: Subject, rng: np.random.Generator) -> tuple[np.ndarray, list[Event]]:
        traits = subject.traits
        pace, top = np.exp(0.15 * traits[5]), 450 * np.exp(0.2 * traits[6])
        phases = (  # label, seconds, level, top of the band, pause after
            ("inspiration", 1.3, 1.0, top, 0.2),
            ("expiration", 1.8, 0.55 * np.exp(0.2 * traits[7]), 0.75 * top, 0.9),
        )
        pieces, events = [np.zeros(round(rng.uniform(0.4, 1.0) * RATE))], []
        for label, seconds, level, high_hz, pause in phases * _BREATHS:
            length = round(seconds * pace * rng.uniform(0.85, 1.15) * RATE)
            sound = band_noise(length, 150, high_hz * np.exp(rng.normal(0, 0.08)), rng)
            if subject.ill and label == "expiration":
                pitch = 400 * np.exp(0.2 * traits[8]) * np.linspace(1.05, 0.95, length)
                sound += min(self.effect, 5) * np.sin(2 * np.pi * np.cumsum(pitch) / RATE)
            flow = np.abs(np.sin(np.linspace(0, np.pi, length))) ** 0.7
            start = sum(map(len, pieces))
            events.append(Event(start / RATE, (start + length) / RATE, label))
            pieces += [level * rng.uniform(0.8, 1.2) * flow * sound]
            pieces += [np.zeros(round(pause * pace * rng.uniform(0.5, 1.5) * RATE))]
        return np.concatenate(pieces), events
