"""A text file's bytes to characters."""

import codecs
import re
from pathlib import Path
from typing import NamedTuple

from chestlab import limits
from chestlab.errors import InputError

# The UTF-32 marks come first because one of them begins with UTF-16's.
_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
    codecs.BOM_UTF8: "utf-8",
}


class Text(NamedTuple):
    """A file's characters, with ``\\n`` for every line end.

    ``guessed`` is true if the file is not Unicode and was taken to be Windows-1252.
    """

    content: str
    guessed: bool


def read_bytes(path: Path) -> bytes:
    try:
        if path.stat().st_size > limits.MAX_TABLE_BYTES:
            raise InputError(
                f"{path} is over {limits.MAX_TABLE_BYTES >> 20} MB. Check the path, or split it."
            )
        return path.read_bytes()
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}. Check the path.") from error


def read_text(path: Path, encoding: str | None = None) -> Text:
    """Read a text file in the Unicode form that it has, or else in ``encoding``."""
    return decode(read_bytes(path), path, encoding)


def decode(raw: bytes, path: Path, encoding: str | None) -> Text:
    known = _evident_encoding(raw) or encoding or _spoilt_utf8(raw)
    try:
        content = raw.decode(known or "cp1252", "strict" if known else "replace")
    except LookupError as error:
        raise InputError(f"'{known}' is not an encoding. Use a name such as cp1252 or cp1251.") from error
    except UnicodeDecodeError as error:
        line = raw.count(b"\n", 0, error.start) + 1
        raise InputError(f"{path}, line {line} is not valid {known}. Save the file as UTF-8.") from error
    # Marks turn up inside files that were joined; old Windows tools end a file with Ctrl-Z.
    content = content.replace("\ufeff", "").rstrip("\x1a\0")
    if "\0" in content:
        line = content.count("\n", 0, content.index("\0")) + 1
        raise InputError(f"{path} is not a text file: line {line} has a zero byte. Save it as CSV or .xlsx.")
    return Text(re.sub(r"\r+\n?", _line_ends, content), known is None)


def _line_ends(match: re.Match[str]) -> str:
    return "\n" if match[0].endswith("\n") else "\n" * len(match[0])


def _spoilt_utf8(raw: bytes) -> str | None:
    """A stray byte among sound accents must be reported: as a code page, every accent would be garbled."""
    text = raw.decode("utf-8", "replace")
    stray = text.count("\ufffd")
    return "utf-8" if len(text) - len(text.encode("ascii", "ignore")) >= 2 * stray else None


def _evident_encoding(raw: bytes) -> str | None:
    for mark, encoding in _MARKS.items():
        if raw.startswith(mark):
            return encoding
    head = raw[:2000]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 5 and min(even, odd) <= max(even, odd) / 10:
        return "utf-16-be" if even > odd else "utf-16-le"
    try:
        raw.decode("utf-8")
    except UnicodeDecodeError:
        return None
    return "utf-8"
