"""What must be said beside a figure."""

from collections.abc import Sequence
from typing import Self

CAVEAT = "caveat"  # the kind of note that informs, where every other kind warns
NO_SUBJECT_IDS = "no_subjects"


class Note(str):
    """A message for people, with a ``kind`` for programs."""

    kind: str

    def __new__(cls, kind: str, message: str) -> Self:
        note = super().__new__(cls, message)
        note.kind = kind
        return note

    def __getnewargs__(self) -> tuple[str, str]:  # type: ignore[override]
        return self.kind, str(self)

    @classmethod
    def of(cls, note: str | dict[str, str]) -> "Note":
        """From what `as_json` gave, or from a dataset's plain text."""
        if isinstance(note, dict):
            return cls(note["kind"], note["message"])
        return note if isinstance(note, Note) else cls(CAVEAT, note)

    def extended(self, advice: str) -> "Note":
        return Note(self.kind, f"{self} {advice}")

    def as_json(self) -> dict[str, str]:
        return {"kind": self.kind, "message": str(self)}


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def examples(names: Sequence[str], most: int = 3) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + more


def listed(names: Sequence[str]) -> str:
    """Such as "site, sex and age"."""
    return " and ".join(filter(None, [", ".join(names[:-1]), *names[-1:]]))
