"""Several datasets as one."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

import yaml

from chestlab import workspace
from chestlab.components import build
from chestlab.datasets.base import MEASURED, Dataset, Listing, Recording
from chestlab.datasets.labelling import labelling_of
from chestlab.errors import InputError, require_choice
from chestlab.notes import CAVEAT, Note, examples
from chestlab.tables import column_key

CORPUS = "corpus"


@dataclass(kw_only=True)
class Combined(Dataset):
    """The recordings of ``parts``, with a column ``corpus`` that is always a confounder.

    Each part's own ``positive`` and ``negative``, or ``classes``, say which of its labels is which class,
    and its own confounders still hold within it. Subjects and cases are named ``corpus/id``.

    Parameters
    ----------
    parts
        Each a dataset; the name of an option in conf/dataset; or such a name with settings, as in
        ``{"dataset": "manifest", "name": "leeds", "path": "leeds.csv", "positive": "covid"}``.
    """

    name: str = "combined"
    parts: Sequence[Dataset | str | Mapping[str, Any]] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        self._datasets = [
            _dataset(part) for part in ([self.parts] if isinstance(self.parts, str) else self.parts)
        ]
        if twice := [
            name for name, count in Counter(part.name for part in self._datasets).items() if count > 1
        ]:
            raise InputError(
                f"Two of dataset.parts are named {twice[0]}. Give each its own, as in {{name:leeds,...}}."
            )
        own = (_within(part, name) for part in self._datasets for name in part.confounders)
        self.confounders = list(dict.fromkeys([CORPUS, *self.confounders, *own]))

    @property
    def simulated(self) -> bool:  # type: ignore[override]
        return any(part.simulated for part in self._datasets)

    def read(self) -> Listing:
        if len(self._datasets) < 2:
            raise InputError(
                "dataset=combined needs two or more parts, such as 'dataset.parts=[circor,cinc2016]'."
            )
        recordings, notes, corpora_of = [], [], Counter[str]()
        for part in self._datasets:
            listing = part.read()
            recordings += self._relabelled(part, listing.recordings)
            notes += [Note(note.kind, f"{part.name}: {note}") for note in map(Note.of, listing.notes)]
            corpora_of.update({recording.subject.casefold() for recording in listing.recordings})
        if shared := sorted(subject for subject, count in corpora_of.items() if count > 1):
            message = (
                f"{len(shared)} subject ids ({examples(shared)}) occur in several parts, and are taken to be "
                "different people. If they are not, the figures are inflated: list them in one manifest."
            )
            notes.append(Note(CAVEAT if self.simulated else "ids_in_several_parts", message))
        return Listing(recordings, notes)

    def _relabelled(self, part: Dataset, recordings: Sequence[Recording]) -> list[Recording]:
        if part.unit != self.unit:
            raise InputError(
                f"dataset.unit is {self.unit}, and that of the part {part.name} is {part.unit}. Make them "
                "agree."
            )
        names: Sequence[str] = ()
        if part.classes or not (self.classes or self.findings or self.positive or self.negative):
            labelling = labelling_of(part, recordings)
            names = labelling.task.names if part.classes else ("negative", "positive")

        def renamed(label: str) -> str:
            if not names:
                return label
            return "" if (found := labelling.class_of(label)) is None else names[found]

        joined = []
        for recording in recordings:
            known = {column_key(name): value for name, value in recording.metadata.items()}
            matched = {
                _within(part, name): known[column_key(name)]
                for name in part.confounders
                if column_key(name) in known
            }
            events = recording.annotations
            if self.unit == "event" and events:
                events = tuple(event._replace(label=renamed(event.label)) for event in events)
            joined.append(
                replace(
                    recording,
                    label=renamed(recording.label) if self.unit == "case" else recording.label,
                    subject=f"{part.name}/{recording.subject}",
                    case=f"{part.name}/{recording.case}",
                    annotations=events,
                    metadata={**recording.metadata, **matched, CORPUS: part.name},
                )
            )
        return joined


def _within(part: Dataset, confounder: str) -> str:
    """Each part has its own column: one's ``site`` may be a hospital, and another's a place on the chest."""
    return confounder if confounder in MEASURED else f"{part.name} {confounder}"


def _dataset(part: Dataset | str | Mapping[str, Any]) -> Dataset:
    if isinstance(part, Dataset):
        return part
    settings = dict(part) if isinstance(part, Mapping) else {"name": str(part)}
    option = str(settings.pop("dataset", None) or settings.get("name"))
    return build({"name": option} | _option(option) | settings, key=f"dataset.parts.{option}")


def _option(name: str) -> dict[str, Any]:
    """An option's settings, over those of the options that its ``defaults`` name."""
    require_choice("An item of dataset.parts", name, options := workspace.options("dataset"))
    settings = yaml.safe_load(options[name].read_text(encoding="utf-8"))
    for base in reversed(settings.pop("defaults", [])):
        if base != "_self_":
            settings = {key: value for key, value in _option(str(base)).items() if key != "name"} | settings
    return settings
