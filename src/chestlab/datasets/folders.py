"""A user's own recordings, sorted into a folder for each class."""

import unicodedata
from dataclasses import dataclass
from pathlib import Path

from chestlab.datasets.base import Dataset, Listing, Recording
from chestlab.datasets.events import label_file, with_event_table, with_label_files
from chestlab.datasets.identities import NO_SUBJECTS, one_spelling, own_subjects
from chestlab.datasets.layout import audio_and_others, not_audio_note, some
from chestlab.datasets.subject_pattern import SubjectPattern
from chestlab.errors import InputError


@dataclass(kw_only=True)
class Folders(Dataset):
    """Audio in ``path/<label>/``, at any depth.

    Parameters
    ----------
    path
        The folder that holds the class folders. ``root`` means the same.
    subject_pattern
        Finds the subject in a file's name without its extension: a regular expression, whose group
        ``subject``, or else first group, or else whole match is taken; or a template such as
        ``{subject}_{site}_*``. Other named parts become metadata. A pattern with a ``/`` is
        tried on the path below the class folder.
    annotations
        The extension of the annotation file beside each recording, such as ``TextGrid``.
    events
        One table of timed events, with a column that names each event's recording.
    """

    name: str = "folders"
    path: str | None = None
    root: str | None = None
    subject_pattern: str | None = None
    annotations: str | None = None
    events: str | None = None

    def read(self) -> Listing:
        if (given := self.path or self.root) is None:
            raise InputError("dataset=folders needs a folder. Add dataset.path=DIR, with a folder a class.")
        root = Path(str(given)).expanduser().resolve()
        if not root.is_dir():
            raise InputError(f"{root} is not a folder. Set dataset.path to the one that holds the classes.")
        found, others = audio_and_others(root)
        paths = [path for path in found if path.parent != root]
        if not paths:
            raise InputError(
                f"{root} has no class folders with audio. Make some, such as covid/ and healthy/."
            )
        labelled = {label_file(path, self.annotations) for path in paths} if self.annotations else set()
        notes = not_audio_note(
            [file for file in others if file.parent != root and file not in labelled], root
        )
        if loose := [path.name for path in found if path.parent == root]:
            notes.append(f"{len(loose)} recordings are in no class folder and were left out: {some(loose)}.")

        classes = [path.relative_to(root).parts[0] for path in paths]
        labels = one_spelling([unicodedata.normalize("NFC", name).strip() for name in classes])
        if self.subject_pattern is None:
            subjects, parts = own_subjects(paths, root), [dict[str, str]() for _ in paths]
            notes.append(NO_SUBJECTS.extended("Set dataset.subject_pattern to find them in the file names."))
        else:
            pattern = SubjectPattern(self.subject_pattern)
            parts = [pattern.parts(path, root / name) for name, path in zip(classes, paths, strict=True)]
            subjects = one_spelling([named.pop("subject") for named in parts])

        # Someone in two class folders was recorded when ill and when well: one subject, two cases.
        first = dict(zip(subjects, labels, strict=True))
        in_several = {
            subject for subject, label in zip(subjects, labels, strict=True) if first[subject] != label
        }
        if in_several:
            notes.append(
                f"{len(in_several)} subjects, such as {min(in_several)}, have a case in several classes."
            )
        recordings = [
            Recording(path, label, who, f"{who}/{label}" if who in in_several else who, metadata=named)
            for path, label, who, named in zip(paths, labels, subjects, parts, strict=True)
        ]
        listing = with_label_files(Listing(recordings, notes), self.annotations)
        return with_event_table(listing, self.events, [root])
