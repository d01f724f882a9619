"""Settings for a whole sheet. The user's own are kept wherever they fit."""

from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

from chestlab.datasets.layout import PathFinder
from chestlab.datasets.sheets.advice.locating import locate
from chestlab.datasets.sheets.advice.message import Sheet, with_columns
from chestlab.datasets.sheets.advice.neighbours import mended, neighbours
from chestlab.datasets.sheets.advice.survey import survey
from chestlab.datasets.sheets.advice.vocabulary import (
    holds_codes,
    is_yes_or_no,
    likely_case,
    likely_labels,
    likely_subject,
    named_label,
)
from chestlab.datasets.sheets.files import files_of_rows, reach
from chestlab.datasets.sheets.listing import base_folder
from chestlab.datasets.sheets.name_parts import with_name_parts
from chestlab.datasets.sheets.opening import open_manifest
from chestlab.datasets.sheets.people import alias_column, subject_column
from chestlab.datasets.sheets.settings import ROLES, SheetDataset
from chestlab.datasets.sheets.side_sheets import with_side_sheets
from chestlab.errors import InputError
from chestlab.tables import Table, column_key


def for_file(path: Path, manifest: Any, *, labelled: bool) -> Any:
    """The settings of a `Manifest`, its header among them."""
    home, base = path.parent, base_folder(manifest, path.parent)
    with suppress(InputError):  # the header is not known yet
        table = open_manifest(path, manifest, manifest.header, labelled=False)
        if reach(table, manifest, base).rows:
            return for_table(table, manifest, home, labelled=labelled)
    table, headed = survey(path, manifest.encoding, is_file=PathFinder(base).exists)
    manifest = replace(manifest, header=None) if headed else _with_header(table, manifest, home)
    if not headed:
        table = open_manifest(path, manifest, manifest.header, labelled=False)
    return for_table(table, manifest, home, labelled=labelled)


def for_table(table: Table, dataset: Sheet, home: Path, *, labelled: bool) -> Sheet:
    dataset = locate(table, dataset, home)
    base = base_folder(dataset, home)
    files, _ = files_of_rows(table, dataset, base)
    table, folders = with_name_parts(table, files, dataset.subject_pattern, base), [home, base]
    if dataset.column("subject") not in (*table.columns, ""):
        several = max(map(len, files)) > 1 or bool(dataset.join)
        if subject := likely_subject(table, several_files=several) or _row_id(table, dataset, files):
            dataset = with_columns(dataset, subject=subject)
    try:
        joined = with_side_sheets(table, dataset, folders)
    except InputError:
        labels = labelled and dataset.column("label") not in table.columns
        dataset = replace(
            dataset, join=[mended(item, table, dataset, folders, labels=labels) for item in dataset.join]
        )
        joined = with_side_sheets(table, dataset, folders)
    if labelled and dataset.column("label") not in joined.columns:
        dataset = _with_label(table, joined, dataset, folders)
        joined = with_side_sheets(table, dataset, folders)
    label, subject = dataset.column("label"), subject_column(joined, dataset)
    if labelled and dataset.needs_labels and not all(joined.cells(label)):
        dataset = replace(dataset, unlabelled="drop")
    if dataset.column("case") not in joined.columns and (case := likely_case(joined, subject, label)):
        dataset = with_columns(dataset, case=case)
    if subject and not dataset.column("alias") and (alias := alias_column(joined, subject)):
        dataset = with_columns(dataset, alias=alias)
    return dataset


def _with_header(table: Table, manifest: Any, home: Path) -> Any:
    """Name the numbered columns of a sheet that has no header."""
    manifest = locate(table, with_columns(replace(manifest, files=None), **ROLES), home)
    paths = manifest.path_columns(table.columns)
    spare = [column for column in table.columns if column not in paths]
    people = [
        column for column in spare if holds_codes(table, column) and len(spare) > 1 and not manifest.files
    ][:1]
    labels = likely_labels(table, [column for column in spare if column not in people])
    names = {column: column for column in table.columns} | dict.fromkeys(labels[:1], "label")
    names |= dict.fromkeys(people, "subject")
    if manifest.files:
        names[paths[0]] = "subject"
        manifest = replace(manifest, files=manifest.files.replace(f"{{{paths[0]}", "{subject"))
    elif len(paths) > 1:
        names |= {column: f"rec_{number}" for number, column in enumerate(paths, 1)}
        manifest = with_columns(manifest, path="rec_*")
    else:
        names[paths[0]] = "path"
        manifest = with_columns(manifest, path="path")
    return replace(manifest, header=list(names.values()))


def _row_id(table: Table, dataset: SheetDataset, files: list[list[Path]]) -> str | None:
    """What names a row of several recordings names a person, whatever its column is called."""
    if max(map(len, files)) < 2:
        return None
    if dataset.template:
        return dataset.template.fields[0]
    codes = [column for column in _spare(table, dataset) if holds_codes(table, column)]
    return next((column for column in codes if len(set(table.cells(column))) == len(files)), None)


def _with_label(table: Table, joined: Table, dataset: Sheet, folders: list[Path]) -> Sheet:
    """A column that is plainly the label, here or in a sheet nearby, goes before one that only could be."""
    if label := named_label(joined, _spare(joined, dataset), dataset):
        return with_columns(dataset, label=label)
    for item in neighbours(table, dataset, folders[0]):
        with suppress(InputError):  # it contradicts this sheet
            wider = replace(dataset, join=[*dataset.join, item])
            both = with_side_sheets(table, wider, folders)
            if label := named_label(both, _spare(both, wider), wider):
                return with_columns(wider, label=label)
    labels = likely_labels(joined, _spare(joined, dataset))
    if not labels:
        raise InputError(
            f"{table.path} has no column that could be the label. Add one, or name it with --set "
            "dataset.columns.label=NAME."
        )
    if (
        len(findings := [name for name in joined.columns if name in labels and is_yes_or_no(joined, name)])
        > 1
    ):
        written = {column_key(cell): cell for cell in table.header}
        return replace(dataset, findings=[written.get(name, name) for name in findings])
    return with_columns(dataset, label=labels[0])


def _spare(table: Table, dataset: SheetDataset) -> list[str]:
    taken = [subject_column(table, dataset), *([] if dataset.files else dataset.path_columns(table.columns))]
    return [column for column in table.columns if column not in taken]
