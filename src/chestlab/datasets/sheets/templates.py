"""`dataset.files`: a glob that holds a row's cells."""

import os
import re
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from pathlib import Path

from chestlab.audio import AUDIO_SUFFIXES, is_audio
from chestlab.datasets.layout import loose_name, visible_files
from chestlab.errors import InputError
from chestlab.tables import column_key

_FIELD = re.compile(r"\{([^{}]+?)(?::0(\d)d?)?\}")  # {id}, or {id:03} for 007 where the cell says 7
_WILDCARD = re.compile(r"(\*\*/|\*+|\?|\[[^\]/]+\])")
_SAME_NUMBER = r"(?<=\d)\d"


class FileTemplate:
    """Matches in any letter case, and with or without the file's extension."""

    def __init__(self, text: str) -> None:
        self.text = text
        pieces = _FIELD.split(text.replace("\\", "/"))
        globs, names, widths = pieces[0::3], pieces[1::3], pieces[2::3]
        if not names or re.search("[{}]", "".join(globs)):
            raise InputError(
                f"dataset.files '{text}' needs a column's name in braces, as in audio/{{patient_id}}_*.wav."
            )
        self.fields = [column_key(name) for name in names]
        self._widths = [int(width or 0) for width in widths]
        fixed = _WILDCARD.split(globs[0])[0]
        self._folder = fixed[: fixed.rfind("/") + 1]
        globs[0] = globs[0].removeprefix(self._folder)
        self._depth = None if "**" in text else "".join(globs).count("/")
        # One expression serves every row: it is matched against the row's cells and then the file's name.
        cells = "".join(f"(?P<cell{place}>[^\0]*)\0" for place in range(len(names)))
        rest = "".join(f"(?P=cell{place}){_regex(glob)}" for place, glob in enumerate(globs[1:]))
        try:
            self._pattern = re.compile(rf"{cells}{_regex(globs[0])}{rest}(\.\w+)?")
        except re.error as error:
            raise InputError(f"dataset.files '{text}' is not a valid glob: {error.msg}.") from error

    def folder(self, base: Path) -> Path:
        """The folder that all its files are in or below."""
        return Path(os.path.normpath(base / os.path.expanduser(self._folder)))  # noqa: PTH111 (raises on ~name)

    def cells(self, row: Mapping[str, str]) -> tuple[str, ...]:
        """What a row puts in the braces."""
        cells = zip(self.fields, self._widths, strict=True)
        return tuple(as_in_a_name(row[name]).zfill(width) for name, width in cells)

    def match(self, base: Path, rows: Sequence[Mapping[str, str]]) -> dict[Path, list[int]]:
        """The audio in its folder, each file with the positions of the rows that it matches."""
        cells = [self.cells(row) for row in rows]
        depth = self._depth
        if depth is not None:
            depth += max("".join(row).count("/") for row in cells)
        # Only the rows whose most telling cell is part of a file's name are tried on it.
        telling = max(zip(*cells, strict=True), key=lambda column: len(set(column)))
        rows_with = defaultdict(list)
        for position, cell in enumerate(telling):
            rows_with[cell].append(position)
        lengths = set(map(len, rows_with))

        folder, matches = self.folder(base), {}
        for file in _audio(list(visible_files(folder, depth=depth))):
            name = loose_name(file.relative_to(folder).as_posix())
            tried = {position for part in _substrings(name, lengths) for position in rows_with.get(part, ())}
            matches[file] = sorted(
                position for position in tried if self._pattern.fullmatch("\0".join([*cells[position], name]))
            )
        return matches


def as_in_a_name(cell: str) -> str:
    """An id that was exported as ``11.0`` is ``11``."""
    return re.sub(r"^(\d+)\.0$", r"\1", loose_name(cell.replace("\\", "/")))


def _audio(files: list[Path]) -> list[Path]:
    """The decoder is not asked about a file that has a recording's name, such as its labels or its header."""
    named = {file.with_suffix("") for file in files if file.suffix.lower() in AUDIO_SUFFIXES}
    return [
        file
        for file in files
        if file.suffix.lower() in AUDIO_SUFFIXES or (file.with_suffix("") not in named and is_audio(file))
    ]


def _regex(glob: str) -> str:
    pieces = _WILDCARD.split(glob)
    pieces[0::2] = [re.escape(loose_name(f"<{text}>")[1:-1]) for text in pieces[0::2]]
    pieces[1::2] = map(_wildcard, pieces[1::2])
    # A star never continues the number in a cell, so that {id}* does not give patient 1 the files of 12.
    if glob.startswith("*"):
        pieces.insert(0, f"(?!{_SAME_NUMBER})")
    if glob.endswith("*"):
        pieces.append(f"(?!{_SAME_NUMBER})")
    return "".join(pieces)


def _wildcard(text: str) -> str:
    if text.startswith("["):
        return re.sub(r"^\[!", "[^", text.casefold())
    return {"**/": "(?:.*/)?", "*": "[^/]*", "?": "[^/]"}.get(text, ".*")


def _substrings(text: str, lengths: set[int]) -> Iterator[str]:
    return (text[start : start + length] for length in lengths for start in range(len(text) - length + 1))
