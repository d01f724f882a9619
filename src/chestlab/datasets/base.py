"""What a dataset is: labelled recordings, and the question to ask of them."""

import os
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, fields
from pathlib import Path
from typing import ClassVar

from chestlab import workspace
from chestlab.audio import Event
from chestlab.errors import InputError, require_choice

# Columns that every dataset has, since they are measured on a case's audio.
MEASURED = ("sample_rate", "bandwidth", "duration", "peak_level", "rms_level", "recording_count")

Labels = str | int | bool | Sequence[str | int | bool] | None


@dataclass(frozen=True)
class Recording:
    """One audio file and what is known of it.

    Parameters
    ----------
    label
        The diagnosis of its case, as text.
    subject, case
        The person, and their visit. Folds never split a subject; a case gets one score.
    annotations
        Its timed events. Empty if it is known to have none; None if nobody marked it.
    metadata
        Other columns, as text. Confounders are named from these.
    audible
        False where the case's finding is known not to be heard in this recording, such as a murmur
        at another chest site. It is then scored, but not trained on as an example of its label.
    """

    path: Path
    label: str
    subject: str
    case: str
    annotations: tuple[Event, ...] | None = None
    metadata: Mapping[str, str] = field(default_factory=dict)
    audible: bool = True


@dataclass(frozen=True)
class Listing:
    """A dataset's recordings, with what must be said beside any figure from them: text, or a `Note`.

    ``challenge`` names the one that they are the corpus of, whose score is given for each of its tasks.
    """

    recordings: Sequence[Recording]
    notes: Sequence[str] = ()
    challenge: str | None = None


@dataclass(kw_only=True)
class Dataset(ABC):
    """The settings that every dataset shares.

    Parameters
    ----------
    name
        Names the runs and the registered model.
    positive, negative
        The label or labels on each side, in any letter case. With no ``negative``, every other label
        is negative; with one, recordings that have neither are left out.
    classes
        In their place, one class of several, the healthy one first. An item is a label, or names a group
        of labels: ``{"adventitious": ["cas", "das"]}``.
    findings
        In their place, metadata columns that each say yes or no. An empty cell is unknown.
    confounders
        Metadata columns on which the pairs of the matched AUROC must agree.
    covariates
        Metadata columns that the screener may use beside the sound.
    unit
        ``case``, or ``event`` to classify each annotated event by its own label.
    """

    name: str
    positive: Labels = None
    negative: Labels = None
    classes: Sequence[str | int | Mapping[str, Labels]] | None = None
    findings: Sequence[str] | None = None
    confounders: Sequence[str] = ()
    covariates: Sequence[str] = ()
    unit: str = "case"

    simulated: ClassVar[bool] = False

    def __post_init__(self) -> None:
        require_choice("dataset.unit", self.unit, ("case", "event"))
        if isinstance(self.confounders, str):
            self.confounders = [self.confounders]
        if isinstance(self.covariates, str):
            self.covariates = [self.covariates]
        if isinstance(self.findings, str):
            self.findings = [self.findings]
        if self.classes or self.findings:
            self._set_two_classes_aside()

    @abstractmethod
    def read(self) -> Listing:
        """List the recordings, without decoding any."""

    def _ask_by_default(self, classes: Sequence[str | Mapping[str, Labels]]) -> None:
        """For a corpus of several classes, which give way to any task that the user sets."""
        if not (self.classes or self.findings or self.positive or self.negative):
            self.classes = list(classes)

    def _set_two_classes_aside(self) -> None:
        """A corpus's own ``positive`` and ``negative`` give way to another task. The user's do not."""
        usual = {setting.name: setting.default for setting in fields(self)}
        asked = [name for name in ("findings", "classes") if vars(self)[name]]
        asked += [name for name in ("positive", "negative") if vars(self)[name] not in (None, usual[name])]
        if len(asked) > 1:
            raise InputError(f"dataset.{asked[0]} and dataset.{asked[1]} ask for two tasks. Set one to null.")
        self.positive = self.negative = None


@dataclass(kw_only=True)
class PublicCorpus(Dataset):
    """A published corpus in its own layout.

    Parameters
    ----------
    root
        Its folder. By default it is looked for in ``$CHESTLAB_CORPORA``, then in ``data/raw``.
    """

    root: str | None = None

    corpus: ClassVar[str]

    def folder(self) -> Path:
        if self.root is not None:
            places = [Path(self.root).expanduser()]
        else:
            parents = [os.environ.get("CHESTLAB_CORPORA"), workspace.raw_data()]
            places = [Path(parent).expanduser() / self.corpus for parent in parents if parent]
        for place in places:
            if place.is_dir():
                return place.resolve()
        raise InputError(
            f"The corpus {self.corpus} is not in {' or '.join(map(str, places))}. "
            f"Run `chestlab fetch {self.corpus}`, or name its folder with dataset.root=DIR."
        )
