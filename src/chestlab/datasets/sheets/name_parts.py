"""Columns that a sheet lacks, and the names of its files hold."""

import copy
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

from chestlab.datasets.subject_pattern import SubjectPattern
from chestlab.errors import InputError
from chestlab.tables import Table, column_key


def with_name_parts(table: Table, files: Sequence[Sequence[Path]], text: str | None, base: Path) -> Table:
    """Apply ``dataset.subject_pattern``. Where a row's files differ in a part, its cell is ``a+b``."""
    if text is None:
        return table
    pattern = SubjectPattern(text)
    rows = [[pattern.parts(file, base) for file in own] for own in files]
    columns = {name: column_key(name) for row in rows for parts in row for name in parts}
    if both := [column for column in columns.values() if column in table.columns]:
        raise InputError(f"dataset.subject_pattern and {table.path} both give '{both[0]}'. Keep one.")
    records = [copy.copy(record) for record in table.records]
    for record, row in zip(records, rows, strict=True):
        if len({parts["subject"].casefold() for parts in row}) > 1:
            raise InputError(
                f"dataset.subject_pattern finds several subjects in the files of {table.path}, "
                f"row {record.number}. Change the pattern or the row."
            )
        for name, column in columns.items():
            record[column] = "+".join(sorted({parts[name].casefold(): parts[name] for parts in row}.values()))
    return replace(table, columns=[*table.columns, *columns.values()], records=records)
