"""From a sheet's rows to recordings."""

import os
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from chestlab.audio import Event, read_annotations
from chestlab.datasets.base import Listing, Recording
from chestlab.datasets.events import with_event_table, with_label_files
from chestlab.datasets.identities import tidy_labels, tidy_metadata
from chestlab.datasets.layout import PathFinder, some
from chestlab.datasets.sheets.files import files_of_rows
from chestlab.datasets.sheets.name_parts import with_name_parts
from chestlab.datasets.sheets.people import people_of, subject_column
from chestlab.datasets.sheets.settings import RENAME, ROLES, SheetDataset
from chestlab.datasets.sheets.side_sheets import with_side_sheets
from chestlab.errors import InputError
from chestlab.tables import Record, Table, column_key, require_columns


def list_recordings(table: Table, dataset: SheetDataset, home: Path, *, training: bool) -> Listing:
    """``home`` is the sheet's folder. Unless ``training``, it may lack labels, and all its files."""
    base = base_folder(dataset, home)
    labelled = training and dataset.needs_labels
    files, notes = files_of_rows(table, dataset, base)
    roles = set() if dataset.files else set(dataset.path_columns(table.columns))
    table = with_name_parts(table, files, dataset.subject_pattern, base)
    table = with_side_sheets(table, dataset, [home, base])
    require_columns(table, dataset.required_columns(labelled=labelled), RENAME)

    roles |= {dataset.column(role) for role in ROLES if role != "path"} | {subject_column(table, dataset)}
    table, files = _usable_rows(table, files, dataset, labelled=labelled)
    if training and not any(os.path.isfile(file) for row in files for file in row):  # noqa: PTH113
        raise InputError(
            f"None of the files in {table.path} exists; row {table.records[0].number} means {files[0][0]}. "
            "Correct the paths, or name the folder that they start from with dataset.root."
        )

    findings = [column_key(name) for name in dataset.findings or ()]
    label = dataset.column("label")
    if findings and label in table.columns and label not in findings:
        # As metadata, the audit would take the diagnosis for a confounder.
        notes.append(f"The column '{label}' is not used, since dataset.findings names the targets.")
    labels = tidy_labels(table.cells("" if findings else label))
    people = people_of(table, files, dataset, base)
    metadata = {
        name: tidy_metadata(table.cells(name))
        for name in table.columns
        if name not in roles or name in findings
    }
    finder, recordings = PathFinder(base), []
    for row, record in enumerate(table.records):
        known = {name: values[row] for name, values in metadata.items()}
        marked = _annotations(table, record, dataset.column("annotations"), files[row], finder)
        recordings += [
            Recording(file, labels[row], people.subjects[row], people.cases[row], events, known)
            for file, events in zip(files[row], marked, strict=True)
        ]
    listing = Listing(recordings, [*table.notes, *notes, *people.notes])
    return with_event_table(with_label_files(listing, dataset.annotations), dataset.events, [base, home])


def base_folder(dataset: SheetDataset, home: Path) -> Path:
    """Where the sheet's paths start."""
    return (Path(str(dataset.root)).expanduser() if dataset.root else home).resolve()


def _usable_rows(
    table: Table, files: list[list[Path]], dataset: SheetDataset, *, labelled: bool
) -> tuple[Table, list[list[Path]]]:
    """Without the rows that have no recording, or that may be dropped for having no label."""
    kept, label = [], dataset.column("label")
    lacking: dict[str, list[str]] = {"no recording of their own": [], "no label": []}
    for record, own in zip(table.records, files, strict=True):
        whose = f"row {record.number} ({record.get(subject_column(table, dataset))})".removesuffix(" (None)")
        if not own:
            lacking["no recording of their own"].append(whose)
        elif labelled and not record[label] and dataset.unlabelled == "drop":
            lacking["no label"].append(whose)
        elif labelled and not record[label]:
            joined = ", nor has any sheet joined to it" if dataset.join else ""
            raise InputError(
                f"{table.path}, row {record.number} has nothing in the column '{label}'{joined}. "
                "Fill it in or remove the row."
            )
        else:
            kept.append((record, own))
    notes = [
        f"{len(rows):,} row(s) of {table.name} have {what}, and were left out: {some(rows)}."
        for what, rows in lacking.items()
        if rows
    ]
    if not kept:
        raise InputError(f"Nothing is left to read. {' '.join(notes)}")
    table = replace(table, records=[record for record, _ in kept], notes=[*table.notes, *notes])
    return table, [own for _, own in kept]


def _annotations(
    table: Table, record: Record, column: str, files: Sequence[Path], finder: PathFinder
) -> Sequence[tuple[Event, ...] | None]:
    if not record.get(column):
        return [None] * len(files)
    where = f"The annotations of {table.path}, row {record.number}"
    try:
        marked = [read_annotations(finder.find(record[column]), recording=file) for file in files]
    except InputError as error:
        raise InputError(f"{where}: {error}") from error
    if len(files) > 1 and marked[0] and len(set(marked)) == 1:
        raise InputError(
            f"{where}: {record[column]} does not say which of the row's {len(files)} recordings it marks. "
            "Add a column that names the file, or keep a label file beside each and set dataset.annotations."
        )
    return marked
