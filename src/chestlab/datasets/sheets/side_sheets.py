"""Opening the sheets of `dataset.join`, and finding the columns that each is joined on."""

import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

from chestlab import tables
from chestlab.datasets.identities import names_a_subject
from chestlab.datasets.names import side_file
from chestlab.datasets.sheets.joining import join
from chestlab.datasets.sheets.settings import SheetDataset
from chestlab.errors import InputError, require_choice
from chestlab.tables import Table, column_key

KEY_ROLES = ("subject", "case", "path")


def with_side_sheets(table: Table, dataset: SheetDataset, folders: Sequence[Path]) -> Table:
    """The table with every sheet of ``dataset.join`` joined. Their files are looked for in ``folders``."""
    unread = list(table.other_worksheets)
    for item in _items(table, dataset, folders):
        other = _open(item, table, dataset)
        table = join(table, other, _keys(table, other.columns, item, dataset))
        unread = [title for title in unread if title != item.get("worksheet")]
    if unread:
        note = f"The worksheet(s) {', '.join(unread)} of {table.name} were not read. dataset.join adds one."
        return replace(table, notes=[*table.notes, note])
    return table


def own_key(table: Table, dataset: SheetDataset, role: str) -> str | None:
    """The table's column for one of the `KEY_ROLES`."""
    if role == "path":
        names = dataset.path_columns(table.columns)
        return names[0] if len(names) == 1 else None
    if dataset.column(role) in table.columns:
        return dataset.column(role)
    likely = filter(names_a_subject, table.columns) if role == "subject" else ()
    return min(likely, key=lambda column: column == "id", default=None)  # which may only number the rows


def _items(table: Table, dataset: SheetDataset, folders: Sequence[Path]) -> Iterator[dict[str, Any]]:
    for given in dataset.join:
        item = dict(given) if isinstance(given, Mapping) else {"file": given}
        for key in item:
            require_choice(
                "A key of an item of dataset.join", key, ("file", "worksheet", "header", *KEY_ROLES)
            )
        if item.get("file") is None:
            raise InputError("An item of dataset.join has no file. Write it as {file:ages.csv,subject:id}.")
        if isinstance(item["file"], str | int | os.PathLike):
            file = item["file"] = side_file("dataset.join", str(item["file"]), folders)
            is_own = isinstance(table.path, Path) and file.samefile(table.path)
            if is_own and "worksheet" not in item and table.other_worksheets:
                yield from (item | {"worksheet": title} for title in table.other_worksheets)
                continue
        yield item


def _open(item: Mapping[str, Any], table: Table, dataset: SheetDataset) -> Table:
    file, encoding = item["file"], dataset.encoding
    if not isinstance(file, Path):
        other = tables.from_frame(file, name="the joined DataFrame")
    elif item.get("header"):
        other = tables.read_table(file, required=(), encoding=encoding, header=item["header"])
    else:
        sheet = tables.read_sheet(
            file,
            begins=lambda cells: len(cells) > 1 and bool(_keys(table, map(column_key, cells), item, dataset)),
            encoding=encoding,
            worksheet=str(item["worksheet"]) if "worksheet" in item else None,
        )
        if not sheet.rows:
            raise _no_key(file, max((row.cells for row in sheet.above), key=len, default=[]), table)
        other = tables.with_header(f"{file} [{item['worksheet']}]" if "worksheet" in item else file, sheet)
    if not _keys(table, other.columns, item, dataset):
        raise _no_key(other.path, other.columns, table)
    if other.guessed_encoding and not all("".join(row.values()).isascii() for row in other.records):
        note = (
            f"{other.name} is not Unicode and was read as cp1252. If its text looks wrong, save it as UTF-8."
        )
        return replace(other, notes=[*other.notes, note])
    return other


def _keys(
    table: Table, columns: Iterable[str], item: Mapping[str, Any], dataset: SheetDataset
) -> dict[str, str]:
    """The columns of the table that say whose row it is, each with its name among ``columns``."""
    theirs, keys = set(columns), {}
    stated = [role for role in KEY_ROLES if role in item]
    for role in stated or KEY_ROLES:
        own = own_key(table, dataset, role)
        names = [column_key(item[role])] if stated else [own, role]
        if own and (name := next((name for name in names if name in theirs), None)):
            keys[own] = name
        elif stated:
            return {}
    fields = dataset.template.fields if dataset.template and not stated else []
    return {name: name for name in fields if name in theirs} | keys


def _no_key(file: Path | str, columns: Sequence[str], table: Table) -> InputError:
    return InputError(
        f"{file} cannot be joined: it does not share the subject's, the case's or the path's column with "
        f"{table.name}. It begins: {', '.join(columns)[:200] or 'nothing'}. Name it alike in both."
    )
