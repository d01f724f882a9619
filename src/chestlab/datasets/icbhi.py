"""The ICBHI 2017 respiratory sound database: breathing cycles with crackles, wheezes, both or neither."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path

from chestlab.audio import read_annotations
from chestlab.datasets.base import Listing, PublicCorpus, Recording
from chestlab.datasets.layout import audio_by_stem, partial_note, visible_files
from chestlab.errors import InputError

_RECORDINGS = 920
_CYCLES = ("normal", "crackle", "wheeze", {"both": "wheeze+crackle"})
_SPLIT, _DIAGNOSES = "ICBHI_challenge_train_test.txt", "ICBHI_Challenge_diagnosis.txt"


@dataclass(kw_only=True)
class Icbhi(PublicCorpus):
    """Cycles that are ``normal``, ``crackle``, ``wheeze`` or ``both`` (Rocha et al. 2019).

    With ``unit=case`` a case is a patient, labelled with their diagnosis in lower case, and by default
    ``healthy`` is told from the rest. The device gives that away: every healthy person is on one. The
    metadata has ``split``, ``device``, ``site`` (on the chest) and ``diagnosis``.
    """

    name: str = "icbhi"
    confounders: Sequence[str] = ("device",)
    unit: str = "event"

    corpus = "icbhi"

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.unit == "event":
            self._ask_by_default(_CYCLES)
        elif not (self.classes or self.findings or self.positive or self.negative):
            self.negative = "healthy"

    def read(self) -> Listing:
        parts = self._lookup(_SPLIT, _without_device)
        diagnoses = self._lookup(_DIAGNOSES, str)
        recordings = []
        for stem, path in audio_by_stem(self.folder()).items():
            if _without_device(stem) not in parts or (patient := stem.partition("_")[0]) not in diagnoses:
                raise InputError(
                    f"{path} is not in {_SPLIT} and {_DIAGNOSES}. Move it away, or fetch the corpus again."
                )
            _, _, site, _, device = [*stem.split("_"), "unknown"][:5]
            known = {"device": device, "site": site, "diagnosis": diagnoses[patient]}
            known["split"] = parts[_without_device(stem)]
            cycles = read_annotations(path.with_suffix(".txt"))
            recordings.append(Recording(path, diagnoses[patient], patient, patient, cycles, known))
        notes = partial_note(len(recordings), _RECORDINGS)
        return Listing(recordings, notes, challenge="icbhi2017" if self.unit == "event" else None)

    def _lookup(self, name: str, key_of: Callable[[str], str]) -> dict[str, str]:
        """A file of two columns with no header."""
        file = self._named(name)
        rows = [line.split() for line in file.read_text(encoding="utf-8-sig", errors="replace").splitlines()]
        if damaged := [number for number, row in enumerate(rows, 1) if len(row) not in (0, 2)]:
            raise InputError(f"{file}, line {damaged[0]} does not have two cells. Fetch the corpus again.")
        return {key_of(key): value.lower() for key, value in filter(None, rows)}

    def _named(self, name: str) -> Path:
        for file in visible_files(self.folder(), depth=1):
            if file.name.casefold() == name.casefold():
                return file
        raise InputError(f"There is no {name} in {self.folder()}. Run `chestlab fetch icbhi`.")


def _without_device(stem: str) -> str:
    """Copies of the release differ in the device that some names end with."""
    return "_".join(stem.split("_")[:4])
