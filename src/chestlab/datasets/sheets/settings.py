"""The settings that say how a sheet is laid out."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from chestlab.datasets.base import Dataset
from chestlab.datasets.sheets.templates import FileTemplate
from chestlab.errors import InputError, require_choice
from chestlab.tables import column_key, columns_like

# Each role that a column may have, and the name that it has unless the user gives another.
ROLES = {role: role for role in ("path", "label", "subject", "case", "annotations")} | {"alias": None}
RENAME = "Rename the column, or give its name with dataset.columns.path, label or subject."


@dataclass(kw_only=True)
class SheetDataset(Dataset):
    """Recordings listed in rows.

    Parameters
    ----------
    root
        The folder that paths start from.
    columns
        The sheet's names for ``path``, ``label``, ``subject``, ``case`` and ``annotations``, where they
        differ. For a wide sheet, ``path`` is a list, or a glob such as ``rec_*``. ``alias`` names a column
        that holds another id of the same person.
    files
        In place of a column of paths, a glob with the row's cells in braces: ``audio/{patient_id}_*.wav``.
    subject_pattern
        In place of a column of subjects, finds them in the names of the files, as for `Folders`.
    join
        More sheets, joined on the subject's, the case's or the path's column. An item is a file, or a
        mapping of ``file`` and any of ``worksheet``, ``header``, ``subject``, ``case`` and ``path``; the
        last three are that sheet's names for those columns.
    events
        One table of timed events, with a column that names each event's recording.
    annotations
        The extension of the label file beside each recording, such as ``TextGrid``.
    unlabelled
        What happens to a row with an empty label: ``refuse``, or ``drop`` it with a note.
    encoding
        Of a text file that is not Unicode, such as ``cp1251``.
    """

    root: str | os.PathLike[str] | None = None
    columns: Mapping[str, str | Sequence[str] | None] = field(default_factory=dict)
    files: str | None = None
    subject_pattern: str | None = None
    join: Any = ()
    events: str | os.PathLike[str] | None = None
    annotations: str | None = None
    unlabelled: str = "refuse"
    encoding: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.confounders = [column_key(name) for name in self.confounders]
        if not isinstance(self.join, list | tuple):
            self.join = [] if self.join is None else [self.join]
        require_choice("dataset.unlabelled", self.unlabelled, ("refuse", "drop"))
        if not isinstance(self.columns or {}, Mapping):
            raise InputError("dataset.columns gives a name for each role, as in dataset.columns.path=file.")
        for role, name in (self.columns or {}).items():
            require_choice("A key of dataset.columns", role, ROLES)
            if role != "path" and isinstance(name, list | tuple):
                raise InputError(f"dataset.columns.{role} names one column. Only the path may have several.")
        if not isinstance(self.files, str | os.PathLike | None):
            raise InputError("""dataset.files is one template. Quote it: "dataset.files='{id}_*.wav'".""")

    @property
    def needs_labels(self) -> bool:
        return not self.findings and self.unit != "event"

    @property
    def template(self) -> FileTemplate | None:
        return FileTemplate(os.fspath(self.files)) if self.files else None

    def names(self, role: str) -> list[str]:
        """What a role's columns are called."""
        given = (self.columns or {}).get(role, ROLES[role])
        names = given if isinstance(given, list | tuple) else [given]
        return list(dict.fromkeys(column_key(name) for name in names if name not in (None, "")))

    def column(self, role: str) -> str:
        """What the column of a role is called, or ``""``."""
        return "".join(self.names(role)[:1])

    def file_columns(self) -> list[str]:
        """The names or globs of the columns that lead to a row's files."""
        if self.template is None:
            if not self.names("path"):
                raise InputError("dataset.columns.path is empty. Set it to the name of a column.")
            return self.names("path")
        if self.names("path") not in (["path"], []):
            raise InputError("dataset.files and dataset.columns.path both say where the files are. Keep one.")
        return self.template.fields

    def path_columns(self, columns: Sequence[str]) -> list[str]:
        """`file_columns` among a sheet's own. A glob takes no column that has another role."""
        others = {self.column(role) for role in ROLES if role != "path"}
        found = (
            column
            for name in self.file_columns()
            for column in columns_like(name, columns)
            if column == name or column not in others
        )
        return list(dict.fromkeys(found))

    def required_columns(self, *, labelled: bool) -> list[str]:
        """Those without which nothing can be listed, and those that the user named."""
        if labelled and not self.column("label"):
            raise InputError("dataset.columns.label is empty. Set it to the name of a column.")
        named = [
            self.column(role) for role in ROLES if role not in ("path", "label") and self.column(role) != role
        ]
        return [*self.file_columns(), *[self.column("label")] * labelled, *filter(None, named)]
