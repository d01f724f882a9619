"""`dataset.join`: the columns of other sheets, added to each row."""

import copy
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

from chestlab.datasets.layout import loose_name, some
from chestlab.datasets.sheets.files import has_audio_suffix
from chestlab.errors import InputError
from chestlab.tables import Record, Table

Key = tuple[str, ...]


def join(table: Table, other: Table, keys: Mapping[str, str]) -> Table:
    """``keys`` maps each column of ``table`` that says whose row it is to that column of ``other``."""
    if not other.records:
        raise InputError(
            f"{other.path} has a header and no rows. Fill it in, or leave it out of dataset.join."
        )
    partners = _partners(_keys(table, list(keys)), _keys(other, list(keys.values())))
    if not any(partners):
        own, theirs = next(iter(keys.items()))
        raise InputError(
            f"{other.path} cannot be joined: its '{theirs}' ({some(other.cells(theirs))}) matches no "
            f"'{own}' of {table.name} ({some(table.cells(own))}). Write the ids alike in both."
        )
    added = [column for column in other.columns if column not in keys.values()]
    records = [copy.copy(record) for record in table.records]
    for record, positions in zip(records, partners, strict=True):
        for column in added:
            record[column] = _agreed(column, table, record, other, [other.records[at] for at in positions])

    notes = [*table.notes, *other.notes]
    if alone := [record for record, positions in zip(records, partners, strict=True) if not positions]:
        notes.append(
            f"{len(alone):,} row(s) of {table.name} have none in {other.name}, whose columns are empty for "
            f"them: {_whose(alone, list(keys))}."
        )
    used = {position for positions in partners for position in positions}
    if unused := [record for position, record in enumerate(other.records) if position not in used]:
        notes.append(
            f"{len(unused):,} row(s) of {other.name} match none in {table.name}, and were passed over: "
            f"{_whose(unused, list(keys.values()))}."
        )
    columns = list(dict.fromkeys([*table.columns, *added]))
    return replace(table, columns=columns, records=records, notes=notes)


def _keys(table: Table, columns: Sequence[str]) -> list[Key]:
    return [tuple(" ".join(loose_name(row[column]).split()) for column in columns) for row in table.records]


def _partners(own: list[Key], theirs: list[Key]) -> list[list[int]]:
    """For each key, the positions of its equals, or else of its only other spelling."""
    positions, spellings = defaultdict(list), defaultdict(set)
    for position, key in enumerate(theirs):
        if all(key):
            positions[key].append(position)
    own_keys = set(own)
    for key in own_keys ^ positions.keys():
        spellings[tuple(map(bare_id, key))].add(key)
    for pair in spellings.values():
        ours, known = pair & own_keys, pair - own_keys
        if len(ours) == len(known) == 1 and all(map(_folders_agree, *ours, *known)):
            positions[ours.pop()] = positions[known.pop()]
    return [positions.get(key, []) for key in own]


def bare_id(cell: str) -> str:
    """Spreadsheets turn 007 into 7 or 7.0, and one sheet may have a file's path and another its name."""
    if has_audio_suffix(cell):
        cell = cell.rpartition(".")[0]
    return re.sub(r"^0*(\d+)(\.0+)?$", r"\1", re.split(r"[/\\]", cell)[-1])


def _folders_agree(first: str, second: str) -> bool:
    folders = (re.split(r"[/\\]", cell)[-2::-1] for cell in (first, second))
    return all(own == theirs for own, theirs in zip(*folders, strict=False))


def _agreed(column: str, table: Table, record: Record, other: Table, partners: list[Record]) -> str:
    rows = [(table, record), *((other, partner) for partner in partners)]
    filled = [(sheet, row) for sheet, row in rows if row.get(column)]
    if not filled:
        return ""
    first_sheet, first = filled[0]
    for sheet, row in filled:
        if _plain(row[column]) != _plain(first[column]):
            raise InputError(
                f"'{column}' is '{first[column]}' in {first_sheet.name}, row {first.number}, and "
                f"'{row[column]}' in {sheet.name}, row {row.number}, which are joined. Correct one; or, if "
                "they are different things or different visits, rename the column or add a 'case' to both."
            )
    return first[column]


def _plain(cell: str) -> str:
    return re.sub(r"(?<=\d)\.0+$", "", loose_name(cell))


def _whose(records: Sequence[Record], columns: Sequence[str]) -> str:
    return some(["/".join(row[column] for column in columns) or f"row {row.number}" for row in records])
