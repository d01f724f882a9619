"""Which columns hold the diagnosis and the person, going by their names and cells."""

import re
from collections.abc import Collection, Mapping, Sequence

from chestlab.datasets.identities import names_a_subject
from chestlab.datasets.sheets.settings import ROLES, SheetDataset
from chestlab.tables import Table

_DIAGNOSIS = re.compile(
    r"labels?|class|diagnosis|dx|murmur|outcome|result|status|target|category|condition|disease|pathology"
    r"|covid\w*|tb|abnormal|group|type|truth"
)
_BACKGROUND = re.compile(
    r"sex|gender|age|height|weight|bmi|site|locations?|device|split|set|train|test|fold|date|time|smoker|smoking"
    r"|pregnancy|country|hospital|visit|session|id|notes?|comments?"
)
_VISIT = re.compile(r"(visit|session|encounter|exam|case)_?(id|no|number|date)?")
_CONDITION = re.compile(
    r"site|hospital|clinic|cent(er|re)|campaign|country|source|device|stethoscope|microphone|phone|recorder|operator"
)
_OF_THE_BODY = re.compile(r"chest|murmur|audible|auscultation")
_NO_DIAGNOSIS = re.compile(
    r"unsure|uncertain|unclear|inconclusive|indeterminate|pending|poor.quality|unlabell?ed|-+"
)
_YES_OR_NO = {"0", "1", "0.0", "1.0", "yes", "no", "y", "n", "true", "false"}
_MOST_CLASSES = 50
MOST_NAMED_CLASSES = 20  # more labels than this are people, numbers or free text


def is_column_name(key: str) -> bool:
    return (
        key in ROLES
        or names_a_subject(key)
        or any(words.fullmatch(key) for words in (_DIAGNOSIS, _BACKGROUND))
    )


def named_label(table: Table, columns: Sequence[str], dataset: SheetDataset) -> str | None:
    """The column that holds the classes that the user named, or else is called as diagnoses are."""
    wanted = _words([dataset.positive, dataset.negative, dataset.classes])
    few = [column for column in columns if 0 < len(_values(table, column)) <= _MOST_CLASSES]
    holding = [column for column in few if wanted and wanted <= _values(table, column)]
    pool = holding or few
    called = [column for column in pool if _DIAGNOSIS.fullmatch(column) and column not in ("group", "type")]
    partly = [column for column in pool if _has(_DIAGNOSIS, column) and not _has(_BACKGROUND, column)]
    return next(
        iter([*called, *partly, *(column for column in holding if not _has(_BACKGROUND, column))]), None
    )


def likely_labels(table: Table, columns: Sequence[str]) -> list[str]:
    """The columns with few values that say nothing else that we know, the one with fewest first."""
    counts = {column: len(_values(table, column)) for column in columns if not _has(_BACKGROUND, column)}
    few = [column for column, count in counts.items() if 0 < count <= _MOST_CLASSES]
    return sorted(few, key=lambda column: (counts[column] == 1, holds_codes(table, column), counts[column]))


def is_yes_or_no(table: Table, column: str) -> bool:
    return _values(table, column) <= _YES_OR_NO


def is_condition(column: str) -> bool:
    """Whether it is called as the place or the means of a recording are."""
    return _has(_CONDITION, column) and not _has(_OF_THE_BODY, column)


def is_no_diagnosis(label: str) -> bool:
    return bool(_NO_DIAGNOSIS.fullmatch(label.casefold()))


def is_split(values: Collection[str]) -> bool:
    starts = {value.casefold()[:3] for value in values}
    return {"tra", "tes"} <= starts <= {"tra", "tes", "val", "dev"}


def holds_codes(table: Table, column: str) -> bool:
    """Such as ``p1`` or ``P-017``, which are people sooner than classes."""
    return all(re.fullmatch(r"[^\W\d]+-?\d+", cell) for cell in table.cells(column))


def likely_subject(table: Table, *, several_files: bool) -> str | None:
    """A bare ``id`` that never repeats may only number the files, and would hide that people are unknown."""
    filled = [column for column in table.columns if names_a_subject(column) and all(table.cells(column))]
    if not several_files and len(_values(table, "id")) == len(table.records):
        filled = [column for column in filled if column != "id"]
    return min(filled, key=lambda column: column == "id", default=None)


def likely_case(table: Table, subject: str, label: str) -> str | None:
    """The visit's column, where someone's diagnosis differs between rows."""
    people = table.cells(subject)
    changes = len(set(zip(people, map(str.casefold, table.cells(label)), strict=True))) > len(set(people))
    return next(filter(_VISIT.fullmatch, table.columns), None) if changes and all(people) else None


def _has(words: re.Pattern[str], column: str) -> bool:
    return any(map(words.fullmatch, re.split(r"[\W_]+", column)))


def _values(table: Table, column: str) -> set[str]:
    return {cell.casefold() for cell in table.cells(column)} - {""}


def _words(labels: object) -> set[str]:
    if isinstance(labels, Mapping):
        return _words(list(labels.values()))
    if isinstance(labels, Collection) and not isinstance(labels, str):
        return set().union(*map(_words, labels))
    return set() if labels is None else {str(labels).casefold()}
