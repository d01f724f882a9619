"""Telling a header from the first row of a sheet that has none."""

import re
from collections.abc import Sequence

from chestlab.datasets.sheets.files import has_audio_suffix, names_a_file

_COMPARED = 200  # rows
_RANDOM_ID = 16  # characters, from which ids are alike by their length alone


def is_data(first: Sequence[str], rows: Sequence[Sequence[str]]) -> bool:
    """Whether a first row is like the rows below it in some column, and in none a word above numbers."""
    columns = [
        (cell, [row[place] for row in rows[:_COMPARED] if any(row[place : place + 1])])
        for place, cell in enumerate(first)
    ]
    return any(is_like(*column) for column in columns) and not any(_is_title(*column) for column in columns)


def is_like(cell: str, below: Sequence[str]) -> bool:
    """Whether it is a file's name, or is numbered in the way that most cells below it are."""
    if has_audio_suffix(cell):
        return True
    alike = [
        _shape(other) == _shape(cell) or len(other) == len(cell) >= _RANDOM_ID for other in below[:_COMPARED]
    ]
    return _has_digit(cell) and sum(alike) > len(alike) / 2


def _is_title(cell: str, below: Sequence[str]) -> bool:
    is_word = names_a_file(cell) and not _has_digit(cell) and not has_audio_suffix(cell)
    return is_word and bool(below) and all(map(_has_digit, below))


def _has_digit(cell: str) -> bool:
    return any(map(str.isdigit, cell))


def _shape(cell: str) -> str:
    return re.sub(r"^-?\d+([.,]\d+)?$|\d+", "9", re.sub(r"[^\W\d_]+", "a", cell))
