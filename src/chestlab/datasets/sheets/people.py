"""The subject and the case of each row of a sheet."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from chestlab.datasets.identities import (
    NO_SUBJECTS,
    distinct_cases,
    names_a_subject,
    one_spelling,
    own_subjects,
)
from chestlab.datasets.sheets.settings import SheetDataset
from chestlab.notes import Note
from chestlab.tables import Table

_NO_ID = {"", "-", "na", "n/a", "nan", "none", "null"}


class People(NamedTuple):
    subjects: list[str]
    cases: list[str]
    notes: list[str]


def subject_column(table: Table, dataset: SheetDataset) -> str:
    """The one that the user named, or else the person's id in the braces of ``dataset.files``."""
    if dataset.column("subject") in table.columns:
        return dataset.column("subject")
    fields = dataset.template.fields if dataset.template and dataset.column("subject") else []
    return next(filter(names_a_subject, fields), "")


def people_of(table: Table, files: Sequence[Sequence[Path]], dataset: SheetDataset, base: Path) -> People:
    subject, case = subject_column(table, dataset), dataset.column("case")
    if not subject and case in table.columns:
        cases = one_spelling([table.filled(record, case) for record in table.records])
        return People(cases, cases, [_no_subjects_note(table, "case")])
    if not subject:
        if template := dataset.template:
            names = one_spelling(["/".join(row[name] for name in template.fields) for row in table.records])
        else:
            names = own_subjects([row[0] for row in files], base)
        return People(names, names, [_no_subjects_note(table, "row" if max(map(len, files)) > 1 else "file")])

    written = [table.filled(record, subject) for record in table.records]
    subjects, notes = one_spelling(written), []
    if merged := sorted({f"{a} and {b}" for a, b in zip(subjects, written, strict=True) if a != b}):
        notes.append(f"Subject ids that differ only in case or spacing count as one, such as {merged[0]}.")
    cases = distinct_cases(subjects, one_spelling(table.cells(case)))
    if alias := dataset.column("alias"):
        subjects = _linked(subjects, table.cells(alias))
    elif alias := alias_column(table, subject):
        message = (
            f"'{alias}' holds the ids of other rows. If those are one person, folds split them and the "
            f"figures are too high: set dataset.columns.alias={alias}."
        )
        notes.append(Note("linked_subjects", message))
    return People(subjects, cases, notes)


def alias_column(table: Table, subject: str) -> str:
    """A column of ids in which two rows name each other."""
    ids = list(map(_plain, table.cells(subject)))
    for column in table.columns:
        if "id" in column.split("_"):
            links = {pair for pair in zip(ids, map(_plain, table.cells(column)), strict=True) if pair[1]}
            mutual = [(own, other) for own, other in links if own != other and (other, own) in links]
            if mutual and len(links) < len(set(ids)):
                return column
    return ""


def _linked(subjects: Sequence[str], aliases: Sequence[str]) -> list[str]:
    """One name, the first in order, for the subjects who are linked directly or through others."""
    from scipy.cluster.hierarchy import DisjointSet

    people = DisjointSet(filter(None, map(_plain, [*subjects, *aliases])))
    for subject, alias in zip(map(_plain, subjects), map(_plain, aliases), strict=True):
        if subject and alias:
            people.merge(subject, alias)
    person = {subject: people[_plain(subject)] if _plain(subject) else subject for subject in subjects}
    names = {person[subject]: subject for subject in sorted(person, reverse=True)}
    return [names[person[subject]] for subject in subjects]


def _plain(cell: str) -> str:
    return "" if cell.casefold() in _NO_ID else cell.casefold().removesuffix(".0")


def _no_subjects_note(table: Table, each: str) -> str:
    note = Note(NO_SUBJECTS.kind, NO_SUBJECTS.replace("each file", f"each {each}"))
    likely = next(filter(names_a_subject, table.columns), None)
    return (
        note.extended(f"If '{likely}' names the person, set dataset.columns.subject={likely}.")
        if likely
        else note
    )
