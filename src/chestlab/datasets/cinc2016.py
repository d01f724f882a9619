"""The training sets of the PhysioNet/CinC Challenge 2016: heart sounds from several stethoscopes."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise
from pathlib import Path

import numpy as np

from chestlab.audio import Event
from chestlab.datasets.base import Labels, Listing, PublicCorpus, Recording
from chestlab.datasets.cinc_diagnoses import APPENDIX, MURMUR_NOTE, by_murmur
from chestlab.datasets.identities import NO_SUBJECTS
from chestlab.datasets.layout import audio_by_stem, partial_note
from chestlab.errors import InputError, require_choice
from chestlab.notes import NO_SUBJECT_IDS, Note
from chestlab.tables import read_sheet, read_table

_RATE = 2000
_RECORDINGS = 3240
_LABELS = {"1": "abnormal", "-1": "normal"}
_SOME_SUBJECTS = Note(
    NO_SUBJECT_IDS,
    "Only set b has subject ids, so each file of the other sets counts as its own subject. "
    "If anyone there gave several recordings, the figures are too high.",
)
_NO_APPENDIX = (
    "Set b's subject ids are in 'Online Appendix_training set.csv' of annotations.zip, which is not on disk."
)


@dataclass(kw_only=True)
class Cinc2016(PublicCorpus):
    """Recordings labelled ``abnormal`` or ``normal``, with corrected states (Liu et al. 2016).

    Abnormal does not mean that there is a murmur. Each set has its own source, so ``set`` is a confounder.
    A case is a recording. The corpus's appendix gives the subjects of set b.

    Parameters
    ----------
    labels
        ``reference`` gives the challenge's. ``murmur`` gives ``present``, ``absent`` or ``unknown``, as the
        appendix's diagnoses suggest, and keeps together set a's recordings of one original case.
    """

    name: str = "cinc2016"
    positive: Labels = "abnormal"
    confounders: Sequence[str] = ("set",)
    labels: str = "reference"

    corpus = "cinc2016"

    def __post_init__(self) -> None:
        super().__post_init__()
        require_choice("dataset.labels", self.labels, ("reference", "murmur"))

    def read(self) -> Listing:
        root = self.folder()
        # The validation folder repeats training recordings, so it is not read.
        references = sorted(root.glob("training-?/REFERENCE.csv"))
        if not references:
            raise InputError(
                f"There is no training-*/REFERENCE.csv in {root}. Run `chestlab fetch cinc2016`."
            )
        marked = {path.name.split("_")[0]: path for path in root.glob("**/hand_corrected/*/*.mat")}
        subjects, recordings = _subjects(root), []
        for reference in references:
            files, metadata = audio_by_stem(reference.parent), {"set": reference.parent.name[-1]}
            for number, (stem, *rest) in read_sheet(reference, begins=lambda cells: len(cells) > 1).rows:
                if not rest or rest[0] not in _LABELS:
                    raise InputError(
                        f"{reference}, row {number} has no label 1 or -1. Fetch the corpus again."
                    )
                if stem in files:
                    events = _states(marked[stem]) if stem in marked else None
                    label, subject = _LABELS[rest[0]], subjects.get(stem, stem)
                    recordings.append(Recording(files[stem], label, subject, stem, events, metadata))
        notes = [_SOME_SUBJECTS] if subjects else [NO_SUBJECTS, _NO_APPENDIX]
        notes += partial_note(len(recordings), _RECORDINGS)
        if self.labels == "murmur":
            return Listing(by_murmur(recordings, root), [*notes, MURMUR_NOTE])
        return Listing(recordings, notes, challenge="cinc2016")


def _subjects(root: Path) -> dict[str, str]:
    """The subject of each recording for which the appendix gives one. Each set numbers its own."""
    subjects = {}
    for appendix in root.glob(APPENDIX):
        table = read_table(appendix, required=["challenge_record_name", "subject_id"], encoding="latin-1")
        for row in table.records:
            if row["subject_id"]:
                stem = row["challenge_record_name"]
                subjects[stem] = f"{stem[:1]}-{row['subject_id']}"
    return subjects


def _states(path: Path) -> tuple[Event, ...] | None:
    """A state lasts until the next begins, so the last has no end. ``(N`` to ``N)`` is noise."""
    from scipy.io import loadmat, matlab

    try:
        rows = np.atleast_2d(loadmat(path, simplify_cells=True)["state_ans"])
        marks = [((int(sample) - 1) / _RATE, str(state)) for sample, state in rows]
    except (matlab.MatReadError, OSError, ValueError, KeyError, TypeError, IndexError) as error:
        raise InputError(f"{path} is damaged ({error!r}). Fetch the corpus again.") from error
    events, noisy = [], False
    for (start, state), (end, _) in pairwise(marks):
        if state in ("(N", "N)"):
            noisy = state == "(N"
        elif not noisy and end > start:
            events.append(Event(start, end, state))
    return tuple(events) or None
