"""`dataset.subject_pattern`: the subject, and whatever else a file's name says."""

import re
import unicodedata
from pathlib import Path

from chestlab.errors import InputError


class SubjectPattern:
    """A template such as ``{subject}_{site}_*``, or a regular expression."""

    def __init__(self, text: object) -> None:
        self.text = expression = str(text)
        if "{subject}" in self.text:
            pieces = re.split(r"\{(\w+)\}", self.text)
            pieces[0::2] = [re.escape(piece).replace(r"\*", ".*") for piece in pieces[0::2]]
            pieces[1::2] = [f"(?P<{name}>[^/]+?)" for name in pieces[1::2]]
            expression = f"^{''.join(pieces)}$"
        try:
            self._pattern = re.compile(expression)
        except re.error as error:
            raise InputError(
                f"dataset.subject_pattern '{text}' is not valid: {error}. Try one like {{subject}}_*."
            ) from error

    def parts(self, file: Path, folder: Path) -> dict[str, str]:
        """``subject`` and the other named parts. With a ``/``, it is tried on the path from ``folder``."""
        below = (
            file.relative_to(folder) if "/" in self.text and file.is_relative_to(folder) else Path(file.name)
        )
        name = unicodedata.normalize("NFC", below.as_posix().removesuffix(file.suffix))
        match = self._pattern.search(name) or self._pattern.search(name + file.suffix)
        group = "subject" if "subject" in self._pattern.groupindex else min(self._pattern.groups, 1)
        if match is None or not match[group]:
            raise InputError(
                f"dataset.subject_pattern '{self.text}' finds no subject in '{name}' ({file}). "
                "Change the pattern or rename the file."
            )
        return match.groupdict("") | {"subject": match[group]}
