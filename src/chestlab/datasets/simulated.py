"""What the simulated datasets share: a population with known effects, written once as files."""

import csv
from abc import abstractmethod
from dataclasses import dataclass, fields
from pathlib import Path
from typing import ClassVar

import numpy as np
import soundfile
from filelock import FileLock

from chestlab import workspace
from chestlab.audio import Audio, write_annotations
from chestlab.datasets.base import Dataset, Labels, Listing
from chestlab.datasets.manifest import read_manifest
from chestlab.errors import require_between, require_whole
from chestlab.files import atomic, digest

SITES = ("clinic", "phone")


@dataclass(frozen=True)
class Subject:
    """A simulated person.

    Parameters
    ----------
    site
        One of `SITES`. With confounding, the ill are more often recorded by ``phone``.
    traits
        Sixteen standard normal numbers, the same in all their recordings and unrelated to illness.
    """

    name: str
    ill: bool
    site: str
    traits: np.ndarray


@dataclass(kw_only=True)
class SimulatedCorpus(Dataset):
    """Generated audio. A subclass supplies `synthesize`, and may add settings.

    Parameters
    ----------
    prevalence
        The share of subjects who are ill.
    effect
        How much illness changes the sound; 0 is not at all.
    confounding
        From 0, where the site says nothing of illness, to 1, where it equals the label.
    """

    positive: Labels = "ill"
    subjects: int = 80
    recordings_per_subject: int = 2
    prevalence: float = 0.35
    effect: float = 1.0
    confounding: float = 0.3
    seed: int = 0

    simulated: ClassVar[bool] = True
    labels: ClassVar[tuple[str, str]] = ("healthy", "ill")
    version: ClassVar[int] = 1  # raise it when `synthesize` changes, so that the files are written again

    def __post_init__(self) -> None:
        super().__post_init__()
        require_whole(
            "dataset", 1, subjects=self.subjects, recordings_per_subject=self.recordings_per_subject
        )
        require_whole("dataset", 0, seed=self.seed)
        require_between("dataset", 0, 1, prevalence=self.prevalence, confounding=self.confounding)
        require_between("dataset", 0, 100, effect=self.effect)

    @abstractmethod
    def synthesize(self, subject: Subject, rng: np.random.Generator) -> Audio:
        """One recording of a subject, with its ``annotations``, and ``channels`` if it has several."""

    def read(self) -> Listing:
        question = {field.name for field in fields(Dataset)}
        settings = {f.name: getattr(self, f.name) for f in fields(self) if f.name not in question}
        folder = workspace.scratch("simulated") / digest(type(self).__name__, self.version, settings)[:16]
        folder.parent.mkdir(parents=True, exist_ok=True)
        with FileLock(folder.with_suffix(".lock")):
            if len(list(folder.glob("*"))) < 1 + 2 * self.subjects * self.recordings_per_subject:
                with atomic(folder) as draft:
                    self._write(draft)
        listing = read_manifest(folder / "manifest.csv", labelled=True)
        return Listing(
            listing.recordings, ["The audio is simulated: its figures say nothing about patients."]
        )

    def _population(self) -> list[Subject]:
        rng = np.random.default_rng(self.seed)
        n_ill = round(self.prevalence * self.subjects)
        # Sites are dealt by quota, so that the confounding asked for is the confounding there is.
        people = [
            (ill, SITES[rank < round(count * (1 + sign * self.confounding) / 2)])
            for ill, count, sign in ((True, n_ill, 1), (False, self.subjects - n_ill, -1))
            for rank in range(count)
        ]
        shuffled = [people[index] for index in rng.permutation(self.subjects)]
        return [
            Subject(f"s{number:03}", ill, site, rng.standard_normal(16))
            for number, (ill, site) in enumerate(shuffled, 1)
        ]

    def _write(self, folder: Path) -> None:
        folder.mkdir()
        rows = [("path", "label", "subject", "annotations", "site")]
        for number, subject in enumerate(self._population()):
            for take in range(1, self.recordings_per_subject + 1):
                audio = self.synthesize(subject, np.random.default_rng([self.seed, number, take]))
                sound = audio.samples if audio.channels is None else audio.channels.T
                stem = f"{subject.name}_{take}"
                with (folder / f"{stem}.wav").open("wb") as file:
                    soundfile.write(file, np.clip(sound, -1, 1), audio.rate, "PCM_16", format="WAV")
                events = audio.annotations or ()
                write_annotations(folder / f"{stem}.txt", events, format="audacity", duration=audio.duration)
                rows.append(
                    (f"{stem}.wav", self.labels[subject.ill], subject.name, f"{stem}.txt", subject.site)
                )
        with (folder / "manifest.csv").open("w", newline="", encoding="utf-8") as manifest:
            csv.writer(manifest, lineterminator="\n").writerows(rows)
