"""How another sheet could be joined, going by the ids that it shares."""

from collections.abc import Iterator, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

from chestlab import workspace
from chestlab.datasets.layout import loose_name
from chestlab.datasets.names import side_file
from chestlab.datasets.sheets.advice.survey import survey
from chestlab.datasets.sheets.advice.vocabulary import likely_labels
from chestlab.datasets.sheets.joining import bare_id
from chestlab.datasets.sheets.settings import SheetDataset
from chestlab.datasets.sheets.side_sheets import KEY_ROLES, own_key
from chestlab.errors import InputError
from chestlab.tables import Table

SHEET_SUFFIXES = (".csv", ".tsv", ".xlsx", ".txt")
MOST_TRIED = 20


def mended(item: Any, table: Table, dataset: SheetDataset, folders: list[Path], *, labels: bool) -> Any:
    """An item of ``dataset.join`` with its key's column, or its header. ``labels`` says to look for those."""
    given = dict(item) if isinstance(item, Mapping) else {"file": item}
    if not isinstance(given.get("file"), str | Path):
        return item
    file = side_file("dataset.join", str(given["file"]), folders)
    other, headed = survey(file, dataset.encoding, worksheet=given.get("worksheet"))
    shared = {
        (role, own, column): len(_ids(table, own) & _ids(other, column))
        for role in KEY_ROLES
        if (own := own_key(table, dataset, role))
        for column in other.columns
    }
    if not any(shared.values()):
        raise InputError(f"{file} shares no ids with {table.path}.")
    role, own, column = max(shared, key=lambda pair: (shared[pair], pair[2] in pair[:2]))
    kept = {key: given[key] for key in ("file", "worksheet") if key in given}
    if not headed:
        others = [name for name in other.columns if name != column]
        names = {name: f"{file.stem}_{name}" for name in others} | {column: role}
        names |= dict.fromkeys(likely_labels(other, others)[:1] if labels else (), "label")
        return kept | {"header": [names[name] for name in other.columns]}
    if column not in (role, own):
        return kept | {role: column}
    return kept if len(kept) > 1 else kept["file"]


def neighbours(table: Table, dataset: SheetDataset, home: Path) -> Iterator[Any]:
    """Items of ``dataset.join`` for the other worksheets, and the sheets in the same folder, that fit."""
    if not isinstance(table.path, Path):
        return
    files = [file for file in home.iterdir() if file.suffix.lower() in SHEET_SUFFIXES and file != table.path]
    files.sort(key=lambda file: (SHEET_SUFFIXES.index(file.suffix.lower()), file.name))
    items = [{"file": workspace.portable(table.path), "worksheet": title} for title in table.other_worksheets]
    for item in [*items, *map(workspace.portable, files[:MOST_TRIED])]:
        with suppress(InputError):  # not a sheet, or not about these people
            yield mended(item, table, dataset, [], labels=True)


def _ids(table: Table, column: str) -> set[str]:
    return {bare_id(loose_name(cell)) for cell in table.cells(column) if cell}
