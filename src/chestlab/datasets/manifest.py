"""A user's own recordings, listed in a spreadsheet."""

import os
import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path

from chestlab.audio import Event, read_annotations
from chestlab.datasets.base import Dataset, Listing, Recording
from chestlab.datasets.identities import (
    NO_SUBJECTS,
    distinct_cases,
    one_spelling,
    own_subjects,
    tidy_labels,
    tidy_metadata,
)
from chestlab.datasets.layout import PathFinder
from chestlab.errors import InputError, require_choice
from chestlab.tables import Record, Table, column_key, read_table

ROLES = ("path", "label", "subject", "case", "annotations")
_CODE_PAGES = ("cp1252", "mac_roman", "cp850", "cp1250", "cp1251", "cp1253", "cp1254", "cp932", "gbk")
_LIKE_A_SUBJECT = re.compile(
    r"(subject|patient|participant|person|speaker|user)s?_?(id|no|number|code)?|p?id"
)


@dataclass(kw_only=True)
class Manifest(Dataset):
    """Recordings listed in a CSV, TSV or xlsx file.

    Parameters
    ----------
    path
        The manifest: columns ``path`` and ``label``, and optionally ``subject``, ``case``,
        ``annotations`` and any others.
    root
        The folder that its paths start from; by default its own.
    columns
        The manifest's names for those five columns, where they differ.
    encoding
        Of a text file that is not Unicode, such as ``cp1251``.
    """

    name: str = "manifest"
    path: str | None = None
    root: str | None = None
    columns: Mapping[str, str | None] = field(default_factory=dict)
    encoding: str | None = None

    def __post_init__(self) -> None:
        super().__post_init__()
        self.confounders = [column_key(name) for name in self.confounders]

    def read(self) -> Listing:
        if self.path is None:
            raise InputError("dataset=manifest needs a file. Add dataset.path=FILE, a CSV, TSV or xlsx.")
        return read_manifest(
            str(self.path), labelled=True, root=self.root, columns=self.columns, encoding=self.encoding
        )


def read_manifest(
    path: str | os.PathLike[str],
    *,
    labelled: bool,
    root: str | None = None,
    columns: Mapping[str, str | None] | None = None,
    encoding: str | None = None,
) -> Listing:
    """List a manifest's recordings; the arguments are those of `Manifest`.

    Unless ``labelled``, the label column may be absent or have gaps, and such labels are ``""``.
    """
    path = Path(path).expanduser()
    if path.is_dir():
        raise InputError(f"{path} is a folder. Name the manifest file, or use dataset=folders.")
    for role in columns or {}:
        require_choice("A key of dataset.columns", role, ROLES)
    names = {
        role: column_key(name or "") for role, name in ({r: r for r in ROLES} | dict(columns or {})).items()
    }
    base = (Path(str(root)).expanduser() if root else path.parent).resolve()
    table, notes = _read(path, base, names, labelled, encoding)

    def cells(role: str, *, filled: bool) -> list[str]:
        if (name := names[role]) not in table.columns:
            return [""] * len(table.records)
        return [table.filled(record, name) if filled else record[name] for record in table.records]

    finder = PathFinder(base)
    paths = [finder.find(cell) for cell in cells("path", filled=True)]
    labels = tidy_labels(cells("label", filled=labelled))
    if labelled and not any(map(os.path.isfile, paths)):
        raise InputError(
            f"None of the files in {path} exists; row {table.records[0].number} means {paths[0]}. Paths "
            "start from the manifest's folder: correct them, or name their folder with dataset.root=DIR."
        )
    if finder.relocated:
        notes.append(f"{finder.relocated} paths are from another computer and were found under {base}.")

    has_subjects = names["subject"] in table.columns
    cases = one_spelling(cells("case", filled=not has_subjects))
    written = cells("subject", filled=True)
    subjects = one_spelling(written) if has_subjects else cases if any(cases) else own_subjects(paths, base)
    if not has_subjects:
        notes.append(_no_subjects_note(table, by_case=any(cases)))
    elif merged := sorted({f"{a} and {b}" for a, b in zip(subjects, written, strict=True) if a != b}):
        notes.append(f"Subject ids that differ only in case or spacing count as one, such as {merged[0]}.")

    others = [name for name in table.columns if name not in names.values()]
    metadata = {name: tidy_metadata([record[name] for record in table.records]) for name in others}
    events = [_annotations(table, record, names["annotations"], finder) for record in table.records]
    rows = zip(paths, labels, subjects, distinct_cases(subjects, cases), events, strict=True)
    recordings = [
        Recording(*row, metadata={name: values[index] for name, values in metadata.items()})
        for index, row in enumerate(rows)
    ]
    return Listing(recordings, notes)


def _read(
    path: Path, base: Path, names: dict[str, str], labelled: bool, encoding: str | None
) -> tuple[Table, list[str]]:
    needed = ("path", "label") if labelled else ("path",)
    for role in needed:
        if not names[role]:
            raise InputError(f"dataset.columns.{role} is empty. Set it to the name of a column.")
    required = [name for role, name in names.items() if role in needed or name not in (role, "")]
    cure = (
        "Rename the column, or give its name, as in dataset.columns.path=file dataset.columns.label=result."
    )
    table = read_table(path, required=required, encoding=encoding, cure=cure)
    if not table.records:
        raise InputError(f"{path} has a header and no rows. Add a row for each recording.")
    if not table.guessed_encoding:
        return table, []

    # A file does not say which code page it is in, but the names of the recordings on disk can.
    finder, best = PathFinder(base), (-1, table, _CODE_PAGES[0])
    for page in _CODE_PAGES:
        try:
            reading = read_table(path, required=required, encoding=page)
        except InputError:
            continue  # not this code page
        written = [record[names["path"]] for record in reading.records]
        found = sum(os.path.isfile(finder.find(cell)) for cell in written if not cell.isascii())  # noqa: PTH113
        best = max(best, (found, reading, page), key=lambda candidate: candidate[0])
    return best[1], [
        f"{path.name} is not Unicode and was read as {best[2]}. If its text looks wrong, save it as "
        "UTF-8 or set dataset.encoding."
    ]


def _no_subjects_note(table: Table, *, by_case: bool) -> str:
    note = NO_SUBJECTS.replace("each file", "each case") if by_case else NO_SUBJECTS
    likely = next(filter(_LIKE_A_SUBJECT.fullmatch, table.columns), None)
    return f"{note} If '{likely}' names the person, set dataset.columns.subject={likely}." if likely else note


def _annotations(table: Table, record: Record, column: str, finder: PathFinder) -> tuple[Event, ...] | None:
    if not record.get(column):
        return None
    try:
        return read_annotations(finder.find(record[column]))
    except InputError as error:
        raise InputError(f"The annotations of {table.path}, row {record.number}: {error}") from error
