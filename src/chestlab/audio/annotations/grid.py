"""The cells of a label file that has no header, by column."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from chestlab import tables
from chestlab.audio.annotations.names import names_audio
from chestlab.audio.annotations.source import LabelFile
from chestlab.audio.annotations.times import is_time


@dataclass(frozen=True)
class Grid:
    """For each row, its ``place`` for messages and its recording's name; a short row is padded."""

    places: list[str]
    names: list[str]
    columns: list[list[str]]

    @classmethod
    def of(cls, source: LabelFile, sheet: tables.Sheet, text: str) -> "Grid":
        """Comments are left out, and a column that names recordings becomes ``names``."""
        rows, names = [], []
        for row, name in rows_by_document(source, sheet):
            if not row.cells[0].startswith("\\"):  # Audacity puts a label's frequencies after a backslash
                rows.append(row)
                names.append(name)
        cells = _split_at_spaces(rows, text) or [row.cells for row in rows]
        width = max(map(len, cells), default=0)
        columns = [[row[index] if index < len(row) else "" for row in cells] for index in range(width)]
        for index, column in reversed(list(enumerate(columns))):
            is_label = (index, width) == (2, 3)
            if not is_label and all(names_audio(cell) or cell.endswith(".eaf") for cell in column):
                written = [cell.removesuffix(".eaf") for cell in columns.pop(index)]
                names = names if any(names) else written
        return cls([f"row {row.number}" for row in rows], names, columns)

    def column(self, index: int) -> list[str]:
        return self.columns[index] if index < len(self.columns) else [""] * len(self.places)

    def has_times(self, *indices: int) -> bool:
        return all(is_time(cell) for index in indices for cell in self.column(index))

    def rows(self, *indices: int) -> Iterator[tuple[str, ...]]:
        """Each row's place, its name, and its cells in these columns."""
        return zip(self.places, self.names, *map(self.column, indices), strict=True)

    def pass_over(self, source: LabelFile, first: int) -> None:
        if any(map(any, self.columns[first:])):
            source.warn(
                f"has cells after column {first}, which are passed over. A header can name the label."
            )


def rows_by_document(source: LabelFile, sheet: tables.Sheet) -> Iterator[tuple[tables.Row, str]]:
    """The rows that are no comments. ELAN may name a document on a line above that document's rows."""
    name = ""
    for row in [*sheet.above, *sheet.rows]:
        line = " ".join(row.cells).strip('"')
        if line.endswith(".eaf") and (len(row.cells) == 1 or line.startswith("#")):
            name = line.removeprefix("#").removesuffix(".eaf")
        elif re.match(r"#.* -- offset: [1-9]", line):
            source.warn(
                "has a media offset. Export it with the master media's offset added, or give the .eaf."
            )
        elif is_comment(row.cells):
            if any(map(is_time, row.cells[1:3])):
                source.warn("has times in a row that begins with #, which is passed over as a comment.")
        elif row.number >= sheet.rows[0].number:
            yield row, name


def is_comment(cells: list[str]) -> bool:
    """A spreadsheet's error, such as ``#DIV/0!``, is none."""
    return cells[0].startswith(("#", '"#')) and not re.fullmatch(r"#([A-Z/0]+[!?]|N/A)", cells[0])


def _split_at_spaces(rows: list[tables.Row], text: str) -> list[list[str]] | None:
    """Between spaces all that follows two times is the label, unless it always begins with a number."""
    lines = text.split("\n")
    if not text or "\t" in text or any(len(row.cells) > 3 for row in rows):
        return None
    words = [lines[row.number - 1].split() for row in rows]
    if not all(found[:2] == row.cells[:2] for found, row in zip(words, rows, strict=True)):
        return None
    if all(len(found) > 2 and is_time(found[2]) for found in words):
        counts = [next((at for at in range(2, len(found)) if not is_time(found[at])), -1) for found in words]
        return [lines[row.number - 1].strip().split(maxsplit=n) for row, n in zip(rows, counts, strict=True)]
    return None
